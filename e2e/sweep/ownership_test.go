package sweep

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/feature"
)

// shared lists the routes whose id names something that is every user's.
var shared = []string{"/subscription/plans/:id", "/announcements/:id/read"}

func TestNoRouteServesAnotherUsersID(t *testing.T) {
	s := demoSite(t)
	s.apply(feature.Change{Mode: new("test")})
	owner, stranger := s.As(s.stage.Users[0]), s.NewUser("stranger")
	owned := s.ownedPaths(owner)
	routes := slices.DeleteFunc(slices.Clone(s.App.Table.Routes()), func(route *web.Route) bool {
		return route.Guard.NeedsRoot || !route.Guard.NeedsUser || !strings.Contains(route.Path, ":id") || under(route.Path, shared...)
	})
	require.Greater(t, len(routes), 20)
	for _, route := range routes {
		pattern, tried := patternOf(route), 0
		for _, path := range owned {
			if !pattern.MatchString(path) {
				continue
			}
			tried++
			reply, clean := s.writesNothing(func() *handlertest.Reply {
				return stranger.Do(route.Method, path, "application/x-www-form-urlencoded", strings.NewReader("name=x&body=x&role=admin&model=echo&content=x&days=7"))
			})
			assert.Equal(t, http.StatusNotFound, reply.Status, "%s %s", route.Method, path)
			assert.True(t, clean, "%s %s wrote to the database", route.Method, path)
		}
		assert.NotZero(t, tried, "the demo gives its user nothing to try on %s %s", route.Method, route.Path)
	}
	for _, team := range []string{"/subscription?team=1", "/subscription/plans/3?team=1"} {
		owner.Get(team).Is(http.StatusOK)
		stranger.Get(team).Is(http.StatusNotFound)
	}
	for _, path := range []string{"/subscription/cancel", "/subscription/plans/3", "/subscription/plans/3/trial"} {
		stranger.Post(path, "team", "1").Is(http.StatusNotFound)
	}
}

// ownedPaths lists the paths with ids that the owner's own pages use, and every other route below the same things.
func (s *site) ownedPaths(owner *handlertest.Client) []string {
	s.As(owner.User) // A second session, which the account page offers to end.
	owner.Post("/teams/1/invites", "days", "7")
	found := map[string]bool{}
	s.crawl(owner, 2, func(path string, page *goquery.Selection) {
		found[path] = true
		for _, element := range page.Find("form[action], a[href]").EachIter() {
			found[element.AttrOr("action", element.AttrOr("href", ""))] = true
		}
	}, "/")
	var paths []string
	for path := range found {
		paths = append(paths, path)
		for _, route := range s.App.Table.Routes() {
			if prefix, rest, hasID := strings.Cut(route.Path, ":id"); hasID && !strings.Contains(rest, ":") && numbers.ReplaceAllString(path, "") == prefix {
				paths = append(paths, path+rest)
			}
		}
	}
	return paths
}
