//go:build clients

package clients

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/provider"
)

func TestCodexStopsAtAFullWindowAndShowsTheTime(t *testing.T) {
	s := newSite(t, provider.Responses, gpt)
	// The plan pays for the first call, which fills the window.
	s.CoverCalls(s.user.ID, 1)
	ended := askCodex(s, readTask)
	require.Error(t, ended.err)
	require.Len(t, s.upstream.Exchanges(), 1)
	require.NotContains(t, ended.stderr, "Reconnecting")

	refused := s.Call(s.key, http.MethodPost, "/v1/responses", object{"model": gpt, "input": "Hello"})
	require.Equal(t, http.StatusTooManyRequests, refused.Status)
	resetsAt := time.Unix(refused.JSON("error.resets_at").Int(), 0).UTC()
	require.Regexp(t, "usage limit.* "+resetsAt.Format("3:04 PM"), ended.stderr)
	s.Run("check")
}

func TestCodexShowsWhyAStreamBroke(t *testing.T) {
	s := newSite(t, provider.Responses, gpt)
	s.fund(dollar)
	ended := askCodex(s, breakTask)
	require.Error(t, ended.err)
	require.Contains(t, ended.stderr, "The upstream's stream broke off before its end.")
	s.Run("check")
}

func TestCodexStopsWhenAStreamUsesUpTheBalance(t *testing.T) {
	s := newSite(t, provider.Responses, gpt)
	s.fund(dollar)
	ended := askCodex(s, rambleTask)
	requireStoppedNearZero(s, ended)
	require.Contains(t, ended.stderr, "Quota exceeded")
	require.NotContains(t, ended.stderr, "Reconnecting")
}

func TestClaudeCodeStopsWhenAStreamUsesUpTheBalance(t *testing.T) {
	s := newSite(t, provider.Messages, longOpus)
	s.fund(dollar)
	ended := askClaudeCode(s, rambleTask)
	requireStoppedNearZero(s, ended)
	require.Regexp(t, `API Error: .*your balance`, ended.stdout)
}

func requireStoppedNearZero(s *site, ended outcome) {
	s.t.Helper()
	require.Error(s.t, ended.err)
	require.Len(s.t, s.upstream.Exchanges(), 1)
	require.InDelta(s.t, 0, s.balance(), dollar/10)
	s.Run("check")
}
