package relay_test

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/dialect/echoapi"
	"github.com/stile-console/stile/internal/outbound/proxytest"
)

const pickyKey = "picky-upstream-key"

// pickyUpstream answers as the echo upstream does, but only below its root and only what passes its check.
type pickyUpstream struct {
	*httptest.Server
	lastRequest atomic.Pointer[http.Request]
	lastBody    atomic.Pointer[string]
}

func startPickyUpstream(t *testing.T, root string, accepts func(r *http.Request, body string) bool) *pickyUpstream {
	u := &pickyUpstream{}
	u.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		data, err := io.ReadAll(r.Body)
		assert.NoError(t, err)
		u.lastRequest.Store(r)
		u.lastBody.Store(new(string(data)))
		path, found := strings.CutPrefix(r.URL.Path, root)
		switch {
		case !found || strings.HasPrefix(path, "/v1/"):
			http.Error(w, `{"error":{"code":"404","message":"Resource not found"}}`, http.StatusNotFound)
		case !accepts(r, string(data)):
			http.Error(w, `{"error":{"code":"401","message":"Access denied"}}`, http.StatusUnauthorized)
		default:
			inner := r.Clone(r.Context())
			inner.URL.Path, inner.Body = "/v1"+path, io.NopCloser(strings.NewReader(string(data)))
			echoapi.Upstream{}.ServeHTTP(w, inner)
		}
	}))
	t.Cleanup(u.Close)
	return u
}

func acceptsAll(*http.Request, string) bool { return true }

// oneChannelSite has one channel, made through the admin API, which serves the model "echo".
type oneChannelSite struct {
	*handlertest.Server
	caller *handlertest.Client
}

func newOneChannelSite(t *testing.T, fields map[string]any) *oneChannelSite {
	s := handlertest.New(t)
	body := map[string]any{"name": "Picky", "kind": "openai", "keys": []string{pickyKey}, "models": []string{"echo"}}
	maps.Copy(body, fields)
	s.Token().Create("/api/admin/channels", body)
	s.Token().Create("/api/admin/prices", `{"pattern":"echo","input_usd_micros":1000000,"output_usd_micros":1000000}`)
	return &oneChannelSite{Server: s, caller: s.Bearer(s.AddKey(t, s.Root().User.ID, "laptop").Secret)}
}

func (s *oneChannelSite) patch(fields any) *handlertest.Reply {
	return s.Token().JSON(http.MethodPatch, "/api/admin/channels/1", fields)
}

// call adds more members, each with a comma before it, to a small request.
func (s *oneChannelSite) call(path, more string) *handlertest.Reply {
	body := `{"model":"echo","messages":[{"role":"user","content":"hi there"}]` + more + `}`
	return s.caller.JSON(http.MethodPost, path, body)
}

func (s *oneChannelSite) testResult() string {
	return s.Root().HX().Post("/admin/channels/1/test").Text("li")
}

// requireWorks makes a call, a stream, a test and a fetch of the models.
func (s *oneChannelSite) requireWorks(t *testing.T, path string) {
	t.Helper()
	require.Contains(t, s.call(path, "").Is(http.StatusOK).Body, "hi there")
	require.Contains(t, s.call(path, `,"stream":true`).Is(http.StatusOK).Body, "there")
	require.Contains(t, s.testResult(), "Key 1 works")
	exact := s.Token().Get("/api/admin/channels/1").JSON("exact_url").Raw
	fetched := s.Root().HX().Post("/admin/channels/models", "id", "1", "exact_url", exact)
	require.Contains(t, fetched.Is(http.StatusOK).Text("textarea"), "echo-mini")
}

func TestAzuresDeploymentEndpointWorksAsPasted(t *testing.T) {
	const root = "/openai/deployments/prod"
	azure := startPickyUpstream(t, root, func(r *http.Request, _ string) bool {
		return r.Header.Get("Api-Key") == pickyKey && r.Header.Get("Authorization") == "" &&
			r.URL.Query().Get("api-version") == "2024-10-21"
	})
	s := newOneChannelSite(t, map[string]any{"base_url": azure.URL + root + "/chat/completions?api-version=2024-10-21"})
	assert.Contains(t, s.testResult(), "HTTP 401: Access denied")

	saved := s.patch(`{"auth":"api-key"}`).Is(http.StatusOK)
	assert.Equal(t, azure.URL+root+"?api-version=2024-10-21", saved.JSON("base_url").Str)
	assert.True(t, saved.JSON("exact_url").Bool())
	s.requireWorks(t, "/v1/chat/completions")

	s.call("/v1/chat/completions?beta=true&api-version=mine&API-Version=mine", "").Is(http.StatusOK)
	assert.Equal(t, "api-version=2024-10-21&beta=true", azure.lastRequest.Load().URL.RawQuery)

	s.patch(`{"exact_url":false}`).Is(http.StatusOK)
	assert.Contains(t, s.testResult(), "HTTP 404: Resource not found")
}

func TestAGatewayWithAVersionInMidPathGetsItsHeadersAndQuery(t *testing.T) {
	const root = "/v1/account/gateway/anthropic"
	gateway := startPickyUpstream(t, root, func(r *http.Request, _ string) bool {
		return r.Header.Get("Gateway-Token") == "Bearer header-secret" && r.URL.Query().Get("sig") == "query/secret"
	})
	s := newOneChannelSite(t, map[string]any{
		"kind": "anthropic", "base_url": gateway.URL + root + "/?sig=query%2Fsecret", "exact_url": true,
		"headers": map[string]string{"gateway-token": "Bearer header-secret", "User-Agent": "the channel's"},
	})
	s.caller = s.caller.With("User-Agent", "the client's")
	s.requireWorks(t, "/v1/messages")
	assert.Equal(t, "limit=1000&sig=query%2Fsecret", gateway.lastRequest.Load().URL.RawQuery)

	shown := s.Token().Get("/api/admin/channels/1").JSON("base_url").Str
	assert.Equal(t, gateway.URL+root+"?sig=***", shown)
	s.patch(map[string]any{"base_url": shown, "name": "Renamed"}).Is(http.StatusOK)
	s.call("/v1/messages", "").Is(http.StatusOK)
	assert.Equal(t, []string{"the channel's"}, gateway.lastRequest.Load().Header["User-Agent"])

	s.patch(`{"headers":{}}`).Is(http.StatusOK)
	assert.Contains(t, s.testResult(), "HTTP 401")
}

func TestTheKeyGoesInOneHeaderOnly(t *testing.T) {
	target := startPickyUpstream(t, "/v1", acceptsAll)
	s := newOneChannelSite(t, map[string]any{"base_url": target.URL})
	for _, row := range []struct{ kind, path, auth, want string }{
		{"openai", "/v1/chat/completions", "", "Authorization: Bearer "},
		{"openai", "/v1/chat/completions", "bearer", "Authorization: Bearer "},
		{"openai", "/v1/chat/completions", " X-API-Key ", "X-Api-Key: "},
		{"anthropic", "/v1/messages", "", "X-Api-Key: "},
		{"anthropic", "/v1/messages", "bearer", "Authorization: Bearer "},
		{"anthropic", "/v1/messages", "api-key", "Api-Key: "},
	} {
		s.patch(map[string]string{"kind": row.kind, "auth": row.auth}).Is(http.StatusOK)
		s.call(row.path, "").Is(http.StatusOK)
		var carriers []string
		for name, values := range target.lastRequest.Load().Header {
			if value := strings.Join(values, ","); strings.Contains(value, pickyKey) {
				carriers = append(carriers, name+": "+value)
			}
		}
		assert.Equal(t, []string{row.want + pickyKey}, carriers, row)
	}
}

func TestBodyFieldsAreSetAndDroppedLast(t *testing.T) {
	strict := startPickyUpstream(t, "/v1", func(r *http.Request, body string) bool {
		fits := strings.Contains(body, `"effort":"low"`) && !strings.Contains(body, "top_k")
		return fits || r.Method == http.MethodGet
	})
	s := newOneChannelSite(t, map[string]any{
		"base_url": strict.URL, "model_map": map[string]string{"echo": "theirs"},
		"body_set":  map[string]any{"reasoning.effort": "low", "seed": nil},
		"body_drop": []string{"top_k", "metadata.tag"},
	})
	s.requireWorks(t, "/v1/chat/completions")

	long := strings.Repeat("x", 100_000)
	more := `,"stream":true,"top_k":5,"reasoning":{"effort":"high","summary":"auto"},` +
		`"metadata":{"tag":1,"pad":"` + long + `"}`
	s.call("/v1/chat/completions", more).Is(http.StatusOK)
	assert.JSONEq(t, `{
		"model":"theirs", "messages":[{"role":"user","content":"hi there"}], "seed":null,
		"stream":true, "stream_options":{"include_usage":true},
		"reasoning":{"effort":"low","summary":"auto"}, "metadata":{"pad":"`+long+`"}
	}`, *strict.lastBody.Load())
	assert.EqualValues(t, len(*strict.lastBody.Load()), strict.lastRequest.Load().ContentLength)
	s.RequireSoundBooks(t)
}

func TestCountingTokensHasFieldsDroppedButNoneSet(t *testing.T) {
	target := startPickyUpstream(t, "/v1", acceptsAll)
	s := newOneChannelSite(t, map[string]any{
		"kind": "anthropic", "base_url": target.URL,
		"body_set": map[string]int{"top_k": 1}, "body_drop": []string{"extra"},
	})
	s.call("/v1/messages/count_tokens", `,"extra":1`).Is(http.StatusOK)
	assert.Equal(t, `{"model":"echo","messages":[{"role":"user","content":"hi there"}]}`, *target.lastBody.Load())
}

func TestAChannelIsReachedThroughItsProxy(t *testing.T) {
	refusals := map[string]string{"http": "the proxy answered 407", "socks5": "authentication failed"}
	for scheme, refusal := range refusals {
		t.Run(scheme, func(t *testing.T) {
			target := startPickyUpstream(t, "/v1", acceptsAll)
			proxy := proxytest.Start(t, scheme, target.Listener.Addr().String())
			s := newOneChannelSite(t, map[string]any{"base_url": target.URL, "proxy_url": proxy.URL.String()})
			for range 3 {
				s.call("/v1/chat/completions", "").Is(http.StatusOK)
			}
			assert.EqualValues(t, 1, proxy.Accepted.Load(), "one connection serves calls in turn")
			s.requireWorks(t, "/v1/chat/completions")

			wrong := *proxy.URL
			wrong.User = url.UserPassword(proxytest.User, "wrong-secret")
			s.patch(map[string]string{"proxy_url": wrong.String()}).Is(http.StatusOK)
			target.lastRequest.Store(nil)
			s.call("/v1/chat/completions", "").Is(http.StatusBadGateway)
			assert.Contains(t, s.testResult(), refusal)
			assert.Contains(t, s.Root().HX().Post("/admin/channels/models", "id", "1").Text(".fault"), refusal)
			assert.Nil(t, target.lastRequest.Load(), "nothing goes round a proxy that fails")
			pages := []string{"/admin/channels/1", "/admin/audit", "/api/admin/channels", "/admin/usage/events/6"}
			for _, path := range pages {
				assert.NotContains(t, s.Root().Get(path).Is(http.StatusOK).Body, "secret@", path)
			}

			s.patch(`{"proxy_url":""}`).Is(http.StatusOK)
			s.requireWorks(t, "/v1/chat/completions")
		})
	}
}

func TestAnUnsavedChannelFetchesModelsWithAllItsSettings(t *testing.T) {
	target := startPickyUpstream(t, "/v2/team", func(r *http.Request, _ string) bool {
		return r.Header.Get("Api-Key") == pickyKey && r.Header.Get("X-Team") == "red" && r.URL.RawQuery == "tenant=7"
	})
	proxy := proxytest.Start(t, "socks5", target.Listener.Addr().String())
	fetched := handlertest.New(t).Root().HX().Post("/admin/channels/models",
		"kind", "openai", "base_url", fmt.Sprint(target.URL, "/v2/team/responses?tenant=7"), "keys", pickyKey,
		"auth", "api-key", "headers", "x-team: red", "proxy_url", proxy.URL.String())
	assert.Contains(t, fetched.Is(http.StatusOK).Text("textarea"), "echo-mini")
	assert.EqualValues(t, 1, proxy.Accepted.Load())
}
