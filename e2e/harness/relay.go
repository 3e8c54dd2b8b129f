package harness

import (
	"fmt"
	"net/http"
	"net/http/httptest"
)

// Serves starts a local upstream, and adds a channel of each kind to it: the model "gpt" through OpenAI's API, and "claude" through Anthropic's.
// A token costs one micro-dollar in and ten out.
func (s *Server) Serves(upstream http.Handler) {
	s.t.Helper()
	server := httptest.NewServer(upstream)
	s.t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
	for kind, model := range map[string]string{"openai": "gpt", "anthropic": "claude"} {
		s.Create("/channels", map[string]any{"name": "Upstream " + kind, "kind": kind, "base_url": server.URL, "keys": []string{"upstream-key"}, "models": []string{model}})
		s.Create("/prices", map[string]any{"pattern": model, "input_usd_micros": 1_000_000, "output_usd_micros": 10_000_000})
	}
}

// Caller is a user with an API key.
type Caller struct {
	User
	KeyID int64
	Key   string
}

// AddCaller adds a user with a key, and a balance in micro-dollars.
func (s *Server) AddCaller(balance int64) Caller {
	s.t.Helper()
	user := s.AddUser("user")
	if balance != 0 {
		s.Admin(http.MethodPost, fmt.Sprintf("/users/%d/balance", user.ID), map[string]any{"usd_micros": balance, "reason": "Test funds"})
	}
	key := s.Admin(http.MethodPost, fmt.Sprintf("/users/%d/tokens", user.ID), `{"name":"Test key"}`)
	return Caller{User: user, KeyID: key.JSON("id").Int(), Key: key.JSON("key").Str}
}

// CoverCalls gives a user a plan with a limit on five hours' spend.
func (s *Server) CoverCalls(userID, limit int64) {
	s.t.Helper()
	plan := s.Create("/plans", map[string]any{"name": "Calls", "slug": fmt.Sprint("calls-", userID), "plan_type": "relay", "limits": map[string]int64{"spend_5h_usd_micros": limit}})
	s.Create("/subscriptions", map[string]any{"subject_type": "user", "subject_id": userID, "plan_id": plan})
}
