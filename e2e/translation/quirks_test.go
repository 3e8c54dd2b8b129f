package translation

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/provider"
)

// quirk is a request that its own API takes, and that another would refuse or misread as it stands.
type quirk struct {
	name   string
	from   provider.API
	fields string
	// seen is a pattern for what the upstream read.
	seen string
}

const (
	sayHi      = `"messages": [{"role": "user", "content": "Hi"}]`
	geminiHi   = `"contents": [{"parts": [{"text": "Hi"}]}]`
	clockUse   = `{"role": "assistant", "content": [{"type": "tool_use", "id": "a", "name": "clock", "input": {}}]}`
	upperCased = `{"type": "OBJECT", "properties": {"type": {"type": "STRING"}}, "required": ["type"]}`
)

var quirks = []quirk{
	{"Claude Code's billing block", provider.Messages, sayHi + `, "system": [
		{"type": "text", "text": "x-anthropic-billing-header: cc_version=1"}, {"type": "text", "text": "Be brief."}]`,
		`^system: Be brief.\nuser: Hi`},
	{"a result that only names a tool", provider.Messages, `"messages": [{"role": "user", "content": "Hi"},` +
		clockUse + `, {"role": "user", "content": [{"type": "tool_result", "tool_use_id": "a", "content": [
		{"type": "tool_reference", "tool_name": "weather"}]}]}]`, `result of clock {}: .*weather`},
	{"a result that is only an image", provider.Messages, `"messages": [{"role": "user", "content": "Hi"},` +
		clockUse + `, {"role": "user", "content": [{"type": "tool_result", "tool_use_id": "a", "content": [
		{"type": "image", "source": {"type": "base64", "media_type": "image/png", "data": "AA=="}}]}]}]`,
		`result of clock {}: .*\nimage: data:image/png;base64,AA==`},
	{"a long tool name", provider.Messages, sayHi + `, "tools": [
		{"name": "` + strings.Repeat("a", 100) + `", "input_schema": {"type": "object"}}]`, `tool: .*object`},
	{"empty texts and arguments", provider.Chat, `"messages": [{"role": "system", "content": ""},
		{"role": "user", "content": "Hi"}, {"role": "assistant", "content": "\n\n", "tool_calls": [
		{"id": "a", "type": "function", "function": {"name": "clock", "arguments": ""}}]},
		{"role": "tool", "tool_call_id": "a", "content": ""}]`, `call: clock {}\nresult of clock`},
	{"a tool without parameters", provider.Chat,
		sayHi + `, "tools": [{"type": "function", "function": {"name": "clock"}}]`, `tool: `},
	{"a temperature above Claude's", provider.Chat, sayHi + `, "temperature": 1.5`, `user: Hi`},
	{"a limit of one token", provider.Chat, sayHi + `, "max_tokens": 1`, `user: Hi`},
	{"no reasoning", provider.Chat, sayHi + `, "reasoning_effort": "none"`, `user: Hi`},
	{"an open output schema with bounds", provider.Chat, sayHi + `, "response_format": {"type": "json_schema",
		"json_schema": {"name": "a", "schema": {"type": "object", "properties": {"age": {"type": "integer",
		"minimum": 0}}}}}`, `format: .*"age"`},
	{"a tool choice without tools", provider.Responses,
		`"input": "Hi", "tools": [{"type": "web_search"}], "tool_choice": "auto", "parallel_tool_calls": false`,
		`user: Hi`},
	{"types in upper case", provider.Gemini, geminiHi + `,
		"tools": [{"function_declarations": [{"name": "sky.weather", "parameters": ` + upperCased + `}]}],
		"generationConfig": {"responseMimeType": "application/json", "responseJsonSchema": ` + upperCased + `}`,
		`tool: .*"type":{"type":"string"}.*\nformat: .*"type":{"type":"string"}`},
	{"JSON without a schema", provider.Gemini,
		geminiHi + `, "generationConfig": {"responseMimeType": "application/json"}`, `(?i)json`},
	{"calls without ids", provider.Gemini, `"contents": [{"parts": [{"text": "Hi"}]}, {"role": "model", "parts": [
		{"functionCall": {"name": "add", "args": {"n": 1}}}, {"functionCall": {"name": "add", "args": {"n": 2}}}]},
		{"role": "user", "parts": [{"functionResponse": {"name": "add", "response": {"sum": 1}}},
		{"functionResponse": {"name": "add", "response": {"sum": 3}}}]}]`,
		`result of add {"n":1}: {"sum": ?1}\nresult of add {"n":2}: {"sum": ?3}`},
}

func (q quirk) request(model string) (path, body string) {
	named := `{"model": "` + model + `", ` + q.fields
	switch q.from {
	case provider.Chat:
		return "/v1/chat/completions", named + "}"
	case provider.Responses:
		return "/v1/responses", named + "}"
	case provider.Messages:
		return "/v1/messages", named + `, "max_tokens": 100}`
	default:
		return "/v1beta/models/" + model + ":generateContent", "{" + q.fields + "}"
	}
}

func describe(request provider.Request) string {
	request = meaningOf(request)
	lines := provider.Transcript(request.Parts)
	for _, tool := range request.Tools {
		lines = append(lines, "tool: "+tool.Schema)
	}
	return strings.Join(append(lines, "format: "+request.Format), "\n")
}

func TestQuirksReachTheOtherAPIsInTheSameBytesEachTime(t *testing.T) {
	s := newSite(t)
	for _, target := range everyTarget {
		to := s.serve(t, target)
		for _, q := range quirks {
			if q.from == to.api {
				continue
			}
			t.Run(pairName(q.from, target)+"/"+q.name, func(t *testing.T) {
				send := func() provider.Request {
					path, body := q.request(to.name)
					answered := s.Call(s.key, http.MethodPost, path, body)
					require.Equal(t, http.StatusOK, answered.Status, answered.Body)
					return to.lastExchange(t).Request
				}
				first, second := send(), send()
				require.Regexp(t, q.seen, describe(first))
				require.Equal(t, first.Body.Raw, second.Body.Raw, "a prompt cache needs the same bytes")
			})
		}
	}
}
