package extension

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/money"
)

const (
	owlReply  = `{"hoot":"Who?","heard":10,"spoke":2}`
	owlStream = "data: {\"hoot\":\"Who\"}\n\ndata: {\"hoot\":\"?\",\"heard\":10,\"spoke\":2}\n\n"
)

func owlUpstream(t *testing.T) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.Header.Get(owlKeyHeader) != "good":
			http.Error(w, `{"trouble":"unknown key"}`, http.StatusBadRequest)
		case r.URL.Path == "/v9/models":
			fmt.Fprint(w, `{"owls":["tawny"]}`)
		case r.URL.Path == "/v9/ask/tawny":
			fmt.Fprint(w, owlReply)
		case r.URL.Path == "/v9/ask/tawny:bit-by-bit":
			fmt.Fprint(w, owlStream)
		default:
			http.NotFound(w, r)
		}
	}))
	t.Cleanup(server.Close)
	return server.URL
}

// owlSite serves the model "barn" at a micro-dollar a token, through a channel whose first key is dead.
func owlSite(t *testing.T) *handlertest.Server {
	s := handlertest.New(t)
	s.Root().Post("/admin/channels", "name", "Owls", "kind", "owl", "base_url", owlUpstream(t),
		"keys", "dead\ngood", "models", "barn", "model_map", "barn = tawny").Done()
	s.Root().Post("/admin/models", "pattern", "barn", "input_usd_micros", "1", "output_usd_micros", "1").Done()
	return s
}

func TestAListedDialectIsServedAndCharged(t *testing.T) {
	s := owlSite(t)
	user := s.AddUser(t, "otter")
	s.Fund(t, user.ID, money.Dollar)
	key := s.AddKey(t, user.ID, "laptop").Secret
	client := s.Anonymous().With(owlKeyHeader, key)

	assert.Equal(t, owlReply, client.JSON(http.MethodPost, "/v9/ask/barn", `{}`).Is(http.StatusOK).Body)
	assert.Equal(t, owlStream, client.JSON(http.MethodPost, "/v9/ask/barn:bit-by-bit", `{}`).Is(http.StatusOK).Body)
	balance, err := s.Ledger.Balance(t.Context(), user.ID)
	require.NoError(t, err)
	assert.Equal(t, money.Dollar-2*12, balance)
	assert.Contains(t, s.Root().Get("/admin/usage/events/1").Text("td"), "HTTP 400: unknown key")

	assert.JSONEq(t, `{"owls":["barn"]}`, client.Get("/v9/models").Is(http.StatusOK).Body)
	refusal := s.Anonymous().JSON(http.MethodPost, "/v9/ask/barn", `{}`).Is(http.StatusUnauthorized)
	assert.Contains(t, refusal.JSON("trouble").Str, "API key")
}

func TestAListedDialectIsTranslatedBothWays(t *testing.T) {
	s := owlSite(t)
	s.ServeEcho()
	user := s.AddUser(t, "otter")
	s.Fund(t, user.ID, money.Dollar)
	key := s.AddKey(t, user.ID, "laptop").Secret

	assert.Equal(t, "Who?", s.Ask(key, "barn", "hello").Is(http.StatusOK).JSON("choices.0.message.content").Str)
	echoed := s.Bearer(key).JSON(http.MethodPost, "/v9/ask/claude-echo", `{"say":"two words"}`).Is(http.StatusOK)
	assert.JSONEq(t, `{"hoot":"two words","heard":2,"spoke":2}`, echoed.Body)
}

func TestAListedVendorHasItsOwnRulesForPaths(t *testing.T) {
	root := handlertest.New(t).Root()
	upstream := owlUpstream(t)
	form := []string{"name", "Owls", "kind", "owl", "base_url", upstream + "/v9/ask/tawny", "keys", "good"}

	refused := root.Post("/admin/channels", append(form, "models", "barn/owl")...).Is(http.StatusBadRequest)
	assert.Contains(t, refused.Body, "would lead to another path")
	root.Post("/admin/channels", append(form, "models", "barn")...).Done()
	assert.Contains(t, root.Get("/admin/channels/1").Text("#channel-address"), upstream+"/v9/ask/MODEL")
}

func TestAListedDialectWorksInTheConsole(t *testing.T) {
	s := owlSite(t)
	root := s.Root()

	assert.Equal(t, "Owl", root.Get("/admin/channels").Text("option[value=owl]"))
	assert.Equal(t, "Owl", root.Get("/models").Text("tr:contains(barn) td:nth-last-child(2)"))
	tested := root.HX().Post("/admin/channels/1/test").Text("li")
	assert.Regexp(t, "^Key 1 failed: HTTP 400: unknown key Key 2 works", tested)
	fetched := root.HX().Post("/admin/channels/models", "kind", "owl", "base_url", owlUpstream(t), "keys", "good")
	assert.Equal(t, "tawny", fetched.Is(http.StatusOK).Text("textarea"))
	conversation := root.Post("/chat", "model", "barn", "content", "Hello").Done()
	assert.Contains(t, root.Get(conversation).Text("main"), "Who?")
}
