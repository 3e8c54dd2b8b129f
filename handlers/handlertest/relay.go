package handlertest

import (
	"net/http"
	"net/http/httptest"

	"github.com/stile-console/stile/internal/dialect/echoapi"
)

// EchoChannel begins the names of the channels that ServeEcho adds.
const EchoChannel = "Wholesale"

// ServeEcho starts a local echo upstream, adds a channel of each kind to it, and gives its URL.
// Models with "echo" in their name cost $0.15 in and $0.60 out per million words.
func (s *Server) ServeEcho() string {
	upstream := httptest.NewServer(echoapi.Upstream{})
	s.t.Cleanup(upstream.Close)
	for _, served := range []struct {
		kind   string
		models []string
	}{{"openai", []string{"echo", "echo-codex", "echo-embedding", "unpriced"}}, {"anthropic", []string{"claude-echo"}}} {
		s.Token().Create("/api/admin/channels", map[string]any{
			"name": EchoChannel + " " + served.kind, "kind": served.kind, "base_url": upstream.URL, "keys": []string{"upstream-key"}, "models": served.models,
		})
	}
	s.Token().Create("/api/admin/prices", `{"pattern": "*echo*", "input_usd_micros": 150000, "output_usd_micros": 600000}`)
	return upstream.URL
}

// Ask makes a relayed call with an API key.
func (s *Server) Ask(secret, model, prompt string) *Reply {
	path := "/v1/chat/completions"
	if model == "claude-echo" {
		path = "/v1/messages"
	}
	return s.Bearer(secret).JSON(http.MethodPost, path, map[string]any{"model": model, "messages": []map[string]string{{"role": "user", "content": prompt}}})
}
