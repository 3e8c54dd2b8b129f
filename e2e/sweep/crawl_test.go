package sweep

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/feature"
)

var (
	numbers     = regexp.MustCompile(`\d+`)
	queryValues = regexp.MustCompile(`=[^&]*`)
)

// crawl follows every link from the start pages, up to so many of each shape, and requires that nothing it finds is refused.
func (s *site) crawl(client *handlertest.Client, perShape int, visit func(path string, page *goquery.Selection), starts ...string) {
	s.t.Helper()
	type link struct{ path, from string }
	var queue []link
	seen, shapes := map[string]bool{}, map[string]int{}
	isNew := func(method, path string) bool {
		shape := method + queryValues.ReplaceAllString(numbers.ReplaceAllString(path, "0"), "")
		if !strings.HasPrefix(path, "/") || under(path, "/static") || seen[method+path] || shapes[shape] >= perShape {
			return false
		}
		seen[method+path] = true
		shapes[shape]++
		return true
	}
	for _, start := range starts {
		queue = append(queue, link{path: start})
	}
	for ; len(queue) > 0; queue = queue[1:] {
		next := queue[0]
		reply := client.Get(next.path)
		assert.Less(s.t, reply.Status, http.StatusBadRequest, "%s links to %s", next.from, next.path)
		if !strings.HasPrefix(reply.Header.Get("Content-Type"), "text/html") {
			continue
		}
		page := reply.Find("html")
		for selector, attribute := range map[string]string{"a": "href", "[hx-get]": "hx-get", "form:not([method=post])": "action"} {
			for _, element := range page.Find(selector).EachIter() {
				if path, _, _ := strings.Cut(element.AttrOr(attribute, ""), "#"); isNew(http.MethodGet, path) {
					queue = append(queue, link{path: path, from: next.path})
				}
			}
		}
		for selector, attribute := range map[string]string{"form[method=post]": "action", "[hx-post]": "hx-post", "[formaction]": "formaction"} {
			for _, element := range page.Find(selector).EachIter() {
				if path := element.AttrOr(attribute, ""); element.Closest("[disabled]").Length() == 0 && isNew(http.MethodPost, path) {
					assert.Equal(s.t, http.StatusRequestEntityTooLarge, probe(client, http.MethodPost, path).Status, "%s posts to %s", next.path, path)
				}
			}
		}
		if visit != nil {
			visit(next.path, page)
		}
	}
}

func (s *site) crawlAsEveryone(perShape int, visit func(client *handlertest.Client, path string, page *goquery.Selection)) {
	s.t.Helper()
	for client, start := range map[*handlertest.Client]string{s.Anonymous(): "/status", s.As(s.stage.Users[0]): "/status", s.As(s.stage.Root): "/admin"} {
		s.crawl(client, perShape, func(path string, page *goquery.Selection) {
			if visit != nil {
				visit(client, path, page)
			}
		}, start)
	}
}

func TestNoPagePointsAtWhatIsSwitchedOff(t *testing.T) {
	s := demoSite(t)
	for _, capability := range feature.BuiltIn() {
		key := string(capability.Key)
		s.apply(feature.Change{States: map[string]string{key: "disabled"}})
		s.crawlAsEveryone(1, nil)
		require.False(t, t.Failed(), "with %s off", key)
		s.apply(feature.Change{States: map[string]string{key: "enabled"}})
	}
	for _, admin := range []bool{false, true} {
		states := map[string]string{}
		for _, capability := range feature.BuiltIn() {
			if states[string(capability.Key)] = "enabled"; capability.Key.IsAdmin() == admin {
				states[string(capability.Key)] = "coming_soon"
			}
		}
		s.apply(feature.Change{States: states})
		s.crawlAsEveryone(1, nil)
		require.False(t, t.Failed(), "with %v", states)
	}
	_, err := s.Policy.RestoreDefaults(t.Context(), feature.Edit{})
	require.NoError(t, err)
	audiences := map[string]string{}
	for _, key := range s.Access.GrantableFeatures() {
		audiences[string(key)] = "entitled"
	}
	for name, change := range map[string]feature.Change{"audiences": {Audiences: audiences}, "maintenance": {Mode: new("maintenance")}} {
		s.apply(change)
		s.crawlAsEveryone(1, nil)
		require.False(t, t.Failed(), "with %s", name)
		s.apply(feature.Change{Mode: new("normal")})
	}
}

func TestEveryPageCanBeReachedByLinks(t *testing.T) {
	s := demoSite(t)
	var paths []string
	s.crawlAsEveryone(3, func(_ *handlertest.Client, path string, _ *goquery.Selection) {
		path, _, _ = strings.Cut(path, "?")
		paths = append(paths, path)
	})
	for _, route := range s.App.Table.Routes() {
		// These are opened from a link that is handed over, or in the middle of signing in.
		if !route.IsPage || under(route.Path, "/setup", "/invite", "/reset", "/login/code", "/teams/join") {
			continue
		}
		pattern, found := patternOf(route), false
		for _, path := range paths {
			found = found || pattern.MatchString(path)
		}
		assert.True(t, found, "nothing in the demo links to %s", route.Path)
	}
}
