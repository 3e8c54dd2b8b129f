package bench

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/db"
)

const (
	// agentPeer is the upstream that answers an agent's turn.
	agentPeer = "agent"

	turnBytes  = 80_000
	turnTools  = 12
	turnRounds = 20
	turnEvents = 200

	codeLine = `\tif err := store.Save(ctx, \"settings\", value); err != nil { return err }\n`
)

// BenchmarkTranslatedTurn must reach 20% of the proxy, which passes the same bytes on and translates nothing.
func BenchmarkTranslatedTurn(b *testing.B) {
	f := newFieldBefore(b, startPeer(b, agentPeer, *upstreamAddress), db.SQLite, 1)
	for i := range f.sides {
		f.sides[i].path = "/v1/messages"
	}
	f.server.Admin(http.MethodPatch, "/channels/1", `{"apis": ["chat"]}`)
	turn := agentTurn()
	require.InEpsilon(b, turnBytes, len(turn), 0.02)
	f.reportRates(b, turn)

	// A stream that failed half way would be booked too, and sooner.
	sample := f.server.Call(f.sides[1].keys[0], http.MethodPost, "/v1/messages", string(turn))
	require.Contains(b, sample.Body, `"stop_reason":"tool_use"`)
}

// agentTurn is a request of Messages, late in a coding session.
func agentTurn() []byte {
	const tool = `{"name":"tool_%d","description":"%s","input_schema":{"type":"object","properties":{` +
		`"path":{"type":"string","description":"The file to work on."},"limit":{"type":"integer","minimum":1}},` +
		`"required":["path"],"additionalProperties":false}}`
	const round = `,{"role":"assistant","content":[{"type":"text","text":"I will read the next file."},` +
		`{"type":"tool_use","id":"toolu_%020[1]d","name":"tool_%[2]d","input":{"path":"models/file_%[1]d.go"}}]},` +
		`{"role":"user","content":[{"type":"tool_result","tool_use_id":"toolu_%020[1]d","content":"%[3]s"}]}`
	const request = `{"model":"%s","stream":true,"max_tokens":8192,` +
		`"system":[{"type":"text","text":"%s","cache_control":{"type":"ephemeral"}}],"tools":[%s],` +
		`"messages":[{"role":"user","content":"Find the bug."}%s]}`

	var tools []string
	for i := range turnTools {
		tools = append(tools, fmt.Sprintf(tool, i, strings.Repeat("This tool works on one file. ", 40)))
	}
	var rounds strings.Builder
	for i := range turnRounds {
		fmt.Fprintf(&rounds, round, i, i%turnTools, strings.Repeat(codeLine, 30))
	}
	system := strings.Repeat(`Work with care, and test what you change.\n`, 245)
	return fmt.Appendf(nil, request, model, system, strings.Join(tools, ","), rounds.String())
}

// agentEvents is a stream of Chat Completions: text, then a call, then the usage.
var agentEvents = func() []string {
	const event = `data: {"id":"chatcmpl-1","object":"chat.completion.chunk","created":1700000000,"model":"` + model +
		`","choices":[%s]%s}` + "\n\n"
	delta := func(fields string) string {
		return fmt.Sprintf(event, `{"index":0,"delta":{`+fields+`},"finish_reason":null}`, "")
	}
	ending := []string{
		delta(`"tool_calls":[{"index":0,"id":"c1","type":"function","function":{"name":"tool_0","arguments":""}}]`),
		delta(`"tool_calls":[{"index":0,"function":{"arguments":"{\"path\":"}}]`),
		delta(`"tool_calls":[{"index":0,"function":{"arguments":"\"main.go\"}"}}]`),
		fmt.Sprintf(event, `{"index":0,"delta":{},"finish_reason":"tool_calls"}`, ""),
		fmt.Sprintf(event, "", `,"usage":{"prompt_tokens":20000,"completion_tokens":200,"total_tokens":20200}`),
		"data: [DONE]\n\n",
	}
	events := []string{delta(`"role":"assistant","content":""`)}
	for len(events) < turnEvents-len(ending) {
		events = append(events, delta(`"content":" word"`))
	}
	return append(events, ending...)
}()

// answerAgent flushes each event, as a model's server does.
func answerAgent(w http.ResponseWriter, r *http.Request) {
	_, _ = io.Copy(io.Discard, r.Body)
	w.Header().Set("Content-Type", "text/event-stream")
	for _, event := range agentEvents {
		_, _ = io.WriteString(w, event)
		w.(http.Flusher).Flush()
	}
}
