package sweep

import (
	"cmp"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/views/ui"
)

var methods = []string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete, http.MethodOptions}

// actor holds each credential that someone has: the browser's, and the key and link that some routes take instead.
type actor struct {
	name             string
	browser, program *handlertest.Client
	link             string
}

func (s *site) actors() []actor {
	actors := []actor{{"anonymous", s.Anonymous(), s.Anonymous(), "unknown"}, {"token", s.Token(), s.Token(), "unknown"}}
	for name, user := range map[string]account.User{"user": s.stage.Users[0], "root": s.stage.Root} {
		key, keyErr := s.Keys.Create(s.t.Context(), user.ID, apikey.Input{Name: new("sweep")})
		proxy, proxyErr := s.Accounts.Proxy(user)
		require.NoError(s.t, cmp.Or(keyErr, proxyErr))
		actors = append(actors, actor{name, s.As(user), s.Bearer(key.Secret), proxy.SubscriptionToken})
	}
	return actors
}

// target is a path with a method, which it may or may not have.
type target struct {
	pattern, method string
	route           *web.Route
}

func (s *site) targets() []target {
	routes := s.App.Table.Routes()
	patterns := make([]*regexp.Regexp, len(routes))
	for i, route := range routes {
		patterns[i] = patternOf(route)
	}
	var targets []target
	for i, route := range routes {
		for _, method := range methods {
			declaredAs := strings.Replace(method, http.MethodHead, http.MethodGet, 1)
			if declaredAs == route.Method {
				targets = append(targets, target{route.Path, method, route})
				continue
			}
			served := slices.IndexFunc(routes, func(other *web.Route) bool { return other.Path == route.Path }) != i
			for j, other := range routes {
				served = served || (other.Method == declaredAs && patterns[j].MatchString(route.Path))
			}
			if !served {
				targets = append(targets, target{route.Path, method, nil})
			}
		}
	}
	return targets
}

func TestEveryRouteIsDeclaredAsTheContractSays(t *testing.T) {
	s := handlertest.New(t)
	spec, err := handlertest.Spec()
	require.NoError(t, err)
	gated, described := map[feature.Key]bool{}, 0
	for _, route := range s.App.Table.Routes() {
		needs, known := needsOf(route.Method, route.Path)
		assert.True(t, known, "%s is in no capability and is not core; add it to contract_test.go", route.Path)
		var declared []string
		for _, key := range route.Needs {
			declared, gated[key] = append(declared, string(key)), gated[key] || route.IsPage || key == feature.Relay
		}
		assert.ElementsMatch(t, needs, declared, "%s %s", route.Method, route.Path)
		if handlertest.IsDocumented(route.Path) {
			item := spec.Paths.Find(parameter.ReplaceAllString(route.Path, "{x}"))
			assert.True(t, item != nil && item.GetOperation(route.Method) != nil, "docs/openapi.yaml lacks %s %s", route.Method, route.Path)
			described++
		}
	}
	for _, item := range spec.Paths.Map() {
		described -= len(item.Operations())
	}
	assert.Zero(t, described, "docs/openapi.yaml describes routes that are not served")
	require.Len(t, feature.BuiltIn(), 20)
	for _, capability := range feature.BuiltIn() {
		assert.True(t, gated[capability.Key], "%s gates no page", capability.Key)
	}
	for _, section := range ui.Navigation() {
		for _, entry := range section.Entries {
			s.Root().Get(entry.Path).Is(http.StatusOK)
		}
	}
}

func TestEveryRouteInEveryStateAndMode(t *testing.T) {
	s := demoSite(t)
	actors, targets, tried := s.actors(), s.targets(), 0
	var all []string
	for _, capability := range feature.BuiltIn() {
		all = append(all, string(capability.Key))
	}
	for _, mode := range []string{"normal", "test", "maintenance", "allowlisted"} {
		change := feature.Change{Mode: new(strings.Replace(mode, "allowlisted", "maintenance", 1))}
		if mode == "allowlisted" {
			change.Allowlists.View, change.Allowlists.Mutate = &all, &all
		}
		s.apply(change)
		for _, state := range []string{"enabled", "coming_soon", "disabled", "hidden"} {
			// Each capability is switched alone for its own routes, and all of them together for the core ones.
			for _, switched := range append(slices.Clone(all), "") {
				states := map[string]string{}
				for _, key := range all {
					if states[key] = "enabled"; key == switched || switched == "" {
						states[key] = state
					}
				}
				s.apply(feature.Change{States: states})
				unknown := map[string]*handlertest.Reply{}
				for _, one := range targets {
					if needs, _ := needsOf(cmp.Or(one.route, &web.Route{}).Method, one.pattern); slices.Contains(needs, switched) || (switched == "" && len(needs) == 0) {
						for _, who := range actors {
							s.try(one, who, state, mode, unknown)
							tried++
						}
					}
				}
			}
		}
	}
	t.Logf("tried %d requests on %d routes", tried, len(s.App.Table.Routes()))
	require.Greater(t, tried, 50_000)
}

func (s *site) try(one target, who actor, state, mode string, unknown map[string]*handlertest.Reply) {
	now := situation{pattern: one.pattern, method: one.method, declared: one.route != nil, page: one.route != nil && one.route.IsPage, actor: who.name, state: state, mode: mode}
	want, about := now.expected(), fmt.Sprintf("%+v", now)
	client, path := who.browser, parameter.ReplaceAllString(strings.Replace(one.pattern, ":token", who.link, 1), "1")
	if strings.Contains(one.pattern, ":token_id") {
		path = parameter.ReplaceAllString(one.pattern, "1")
	}
	if under(path, "/v1", "/v1beta") {
		client = who.program
	}
	if want == reached {
		require.Equal(s.t, http.StatusRequestEntityTooLarge, probe(client, one.method, path).Status, "%s %s", about, want)
		return
	}
	send := func(path string) *handlertest.Reply {
		return client.Do(one.method, path, "application/x-www-form-urlencoded", strings.NewReader("name=x&body=x&subject=x&username=x&password=12345678"))
	}
	reply, clean := s.writesNothing(func() *handlertest.Reply { return send(path) })
	require.True(s.t, clean, "%s wrote to the database", about)
	require.Equal(s.t, want, outcomeOf(reply), "%s: %s", about, reply.Body[:min(len(reply.Body), 200)])
	// In maintenance a 404 is no gate's: it answers a wrong subscription token.
	if want == missing && mode != "allowlisted" {
		beside := unknownBeside(path)
		key := who.name + one.method + beside
		if unknown[key] == nil {
			unknown[key] = send(beside)
		}
		require.Equal(s.t, fingerprint(unknown[key]), fingerprint(reply), about)
	}
}

func outcomeOf(reply *handlertest.Reply) outcome {
	switch {
	case reply.Status == http.StatusSeeOther && reply.Header.Get("Location") == "/login":
		return toSignIn
	case reply.Status == http.StatusOK && strings.Contains(reply.Body, "This is coming soon.") && !strings.Contains(reply.Body, "<table"):
		return teaser
	case reply.Status == http.StatusServiceUnavailable && reply.Header.Get("Retry-After") == "":
		return "503 without Retry-After"
	default:
		return outcome(fmt.Sprint(reply.Status))
	}
}

func unknownBeside(path string) string {
	areas := []string{"/v1/messages", "/v1", "/v1beta", "/api/admin", "/api/usage", "/api", "/admin", "/ofrep"}
	for _, area := range areas {
		if under(path, area) {
			return area + "/no-such-path"
		}
	}
	return "/no-such-path"
}

// fingerprint is a whole reply but for its request id.
func fingerprint(reply *handlertest.Reply) string {
	whole := fmt.Sprint(reply.Status, reply.Header, reply.Body)
	if id := reply.Header.Get("X-Request-Id"); id != "" {
		whole = strings.ReplaceAll(whole, id, "")
	}
	return whole
}
