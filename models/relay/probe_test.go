package relay_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/usage"
)

// probe tests a new channel that knows its one model by another name upstream.
func probe(t *testing.T, kind channel.Kind, upstreamModel string, answer http.HandlerFunc) channel.Probe {
	w := modeltest.New(t)
	upstream := httptest.NewServer(answer)
	t.Cleanup(upstream.Close)
	added, err := w.Channels.Create(t.Context(), channel.Input{
		Name: new("Tested"), Kind: &kind, BaseURL: &upstream.URL, Keys: &[]string{"upstream-secret"},
		Models: &[]string{"served"}, ModelMap: &map[string]string{"served": upstreamModel},
	})
	require.NoError(t, err)
	probes, err := w.Relay.Probe(t.Context(), added.ID, "")
	require.NoError(t, err)
	require.Len(t, probes, 1)
	require.Empty(t, w.Events(t, usage.Filter{}), "a test is not booked")
	return probes[0]
}

func TestProbeCallsTheDialectThatSuitsTheModel(t *testing.T) {
	const (
		turns  = `[{"role":"user","content":"Reply with OK."}]`
		items  = `[{"type":"message","role":"user","content":[{"type":"input_text","text":"Reply with OK."}]}]`
		blocks = `[{"role":"user","content":[{"type":"text","text":"Reply with OK."}]}]`
	)
	for _, row := range []struct {
		kind              channel.Kind
		model, path, body string
	}{
		{channel.OpenAI, "gpt", "/v1/chat/completions", `{"model":"gpt","messages":` + turns + `}`},
		{channel.OpenAI, "codex", "/v1/responses", `{"model":"codex","input":` + items + `,"store":false}`},
		{channel.OpenAI, "codex-embed", "/v1/embeddings", `{"model":"codex-embed","input":"Reply with OK."}`},
		{channel.Anthropic, "embed", "/v1/messages", `{"model":"embed","messages":` + blocks + `,"max_tokens":16}`},
	} {
		t.Run(row.model, func(t *testing.T) {
			tested := probe(t, row.kind, row.model, func(w http.ResponseWriter, r *http.Request) {
				body, err := io.ReadAll(r.Body)
				assert.NoError(t, err)
				assert.Equal(t, row.path, r.URL.Path)
				assert.JSONEq(t, row.body, string(body))
				_, _ = io.WriteString(w, `{"id":"reply"}`)
			})
			assert.Empty(t, tested.Problem)
		})
	}
}

func TestProbeReportsEveryReplyThatIsNoAnswer(t *testing.T) {
	for _, row := range []struct {
		status     int
		body, want string
	}{
		{http.StatusNotFound, `{"error":{"message":"No such model."}}`, "HTTP 404: No such model."},
		{http.StatusUnauthorized, `{"error":"upstream-secret is wrong"}`, "HTTP 401: [key] is wrong"},
		{http.StatusFound, ``, "HTTP 302: redirects are not followed; check the base URL"},
		{http.StatusOK, `<html>`, "the reply is not JSON; check the base URL"},
		{http.StatusOK, `{"error":"Half done.","usage":{"prompt_tokens":3}}`, "HTTP 200: Half done."},
	} {
		tested := probe(t, channel.OpenAI, "gpt", func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(row.status)
			_, _ = io.WriteString(w, row.body)
		})
		assert.Equal(t, row.want, tested.Problem)
	}
}
