package translate_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/dialect"
)

func deltas(each ...string) string {
	return `{"choices":[{"delta":` + strings.Join(each, "}]}\n"+`{"choices":[{"delta":`) + `}]}`
}

func piece(fields, name, arguments string) string {
	return `{"tool_calls":[{` + fields + `"function":{"name":"` + name + `","arguments":"` + arguments + `"}}]}`
}

// oddStreams are what compatible servers send. Each line is one event's data.
var oddStreams = []struct {
	name   string
	from   api
	events string
	want   []string
	stop   dialect.Stop
}{
	{
		"pieces of two calls interleave", chatAPI,
		deltas(piece(`"index":0,"id":"a",`, "read", `{\"p\":\"}`), piece(`"index":1,"id":"b",`, "write", `{\"p\":`),
			`{"content":"Wait."}`, piece(`"index":1,`, "", `2}`), piece(`"index":0,"id":"",`, "", `\"}`)),
		[]string{`read {"p":"}"}`, `write {"p":2}`, "Wait."}, dialect.Called,
	},
	{
		"calls have no index and no id", chatAPI,
		deltas(piece("", "read", `{}`), piece("", "read", `{\"p\":`), piece("", "", `1}`)),
		[]string{`read {}`, `read {"p":1}`}, dialect.Called,
	},
	{
		"all calls have one index", chatAPI,
		deltas(piece(`"index":0,"id":"a",`, "read", ``), piece(`"index":0,"id":"b",`, "read", `{\"p\":1}`)),
		[]string{`read {}`, `read {"p":1}`}, dialect.Called,
	},
	{
		"each piece repeats the id and the name", chatAPI,
		deltas(piece(`"index":0,"id":"a",`, "read", `{\"p\":`), piece(`"index":0,"id":"a",`, "read", `1}`)),
		[]string{`read {"p":1}`}, dialect.Called,
	},
	{
		"white space stands around a call", chatAPI,
		deltas(`{"content":"\n\n"}`, piece(`"index":0,"id":"a",`, "read", `{}`), `{"content":"\n"}`),
		[]string{`read {}`}, dialect.Called,
	},
	{
		"white space begins a text", chatAPI, deltas(`{"content":" "}`, `{"content":"Hi"}`), []string{" Hi"}, dialect.Finished,
	},
	{
		"reasoning comes under two names", chatAPI,
		deltas(`{"reasoning":"Hm","reasoning_content":"Hm"}`, `{"content":"Hi","reasoning_content":null}`),
		[]string{"thought Hm", "Hi"}, dialect.Finished,
	},
	{
		"content is a list", chatAPI,
		deltas(`{"content":[{"type":"thinking","thinking":[{"text":"Hm"}]},{"type":"text","text":"Hi"}]}`),
		[]string{"thought Hm", "Hi"}, dialect.Finished,
	},
	{"the model refuses", chatAPI, deltas(`{"refusal":"No."}`), []string{"No."}, dialect.Filtered},
	{
		"a call begins with its whole input", messagesAPI,
		`{"type":"content_block_start","content_block":{"type":"tool_use","id":"a","name":"read","input":{"p": 1}}}`,
		[]string{`read {"p":1}`}, dialect.Called,
	},
	{
		"the upstream runs a tool itself", messagesAPI,
		`{"type":"content_block_start","content_block":{"type":"server_tool_use","id":"a","name":"advisor"}}
		{"type":"content_block_delta","delta":{"type":"input_json_delta","partial_json":"{}"}}
		{"type":"content_block_start","content_block":{"type":"text","text":"Hi"}}`,
		[]string{"Hi"}, dialect.Finished,
	},
	{
		"output is only in the last event", responsesAPI,
		`{"type":"response.completed","response":{"output":[{"type":"message","content":[{"text":"Hi"}]},` +
			`{"type":"function_call","call_id":"a","name":"read","arguments":""}]}}`,
		[]string{"Hi", "read {}"}, dialect.Called,
	},
	{
		"two calls are open at once", responsesAPI,
		`{"type":"response.output_item.added","output_index":0,"item":{"type":"function_call","call_id":"a","name":"read"}}
		{"type":"response.output_item.added","output_index":1,"item":{"type":"function_call","call_id":"b","name":"write"}}
		{"type":"response.function_call_arguments.delta","output_index":1,"delta":"{\"p\":2}"}
		{"type":"response.output_item.done","output_index":0,"item":{"type":"function_call","arguments":"{\"p\":1}"}}`,
		[]string{`read {"p":1}`, `write {"p":2}`}, dialect.Called,
	},
	{"the prompt is blocked", geminiAPI, `{"promptFeedback":{"blockReason":"OTHER"}}`, nil, dialect.Filtered},
	{
		"a call has no arguments and no id", geminiAPI,
		`{"candidates":[{"content":{"parts":[{"functionCall":{"name":"read"},"thoughtSignature":"AAAA"}]},"finishReason":"STOP"}]}`,
		[]string{"thought", "read {}"}, dialect.Called,
	},
}

func TestOddStreamsGiveTheirAnswer(t *testing.T) {
	for _, row := range oddStreams {
		t.Run(row.name, func(t *testing.T) {
			reply := row.from.gather(t, strings.Split(row.events, "\n")...)
			assert.Equal(t, row.want, said(reply))
			assert.Equal(t, row.stop, reply.Stop)
		})
	}
}

func TestCallsGetIDsThatEveryAPITakes(t *testing.T) {
	history := `{"model":"m","messages":[{"role":"assistant","content":[{"type":"tool_use","id":"call_0","name":"read"}]},
		{"role":"user","content":[{"type":"tool_result","tool_use_id":"call_0"}]}]}`
	written, err := messagesAPI.translate(history, chatAPI)
	require.NoError(t, err)
	reply := &dialect.Reply{}
	answer := written.NewAnswer("id", reply)
	var calls []string
	for _, id := range []string{"kept", "call_0", "kept", "", "functions.read:1", strings.Repeat("a", 41)} {
		calls = append(calls, `{"id":"`+id+`","function":{"name":"read","arguments":"{}"}}`)
	}
	answer.ReadReply([]byte(`{"choices":[{"message":{"tool_calls":[` + strings.Join(calls, ",") + `]}}]}`))
	answer.End(dialect.Usage{})

	require.Len(t, reply.Parts, len(calls))
	assert.Equal(t, "kept", reply.Parts[0].Call.ID)
	seen := map[string]bool{"call_0": true}
	for _, part := range reply.Parts {
		assert.Regexp(t, `^[\w-]{1,40}$`, part.Call.ID)
		assert.False(t, seen[part.Call.ID], part.Call.ID)
		seen[part.Call.ID] = true
	}
}

func TestOddToolNamesComeBackAsTheyWere(t *testing.T) {
	names := []string{"a.b", "a_b", "a:b", "9lives", "读取", strings.Repeat("mcp__server", 9) + "__x"}
	var tools []string
	for _, name := range names {
		tools = append(tools, `{"name":"`+name+`"}`)
	}
	body := `{"contents":{"parts":{"text":"Hi"}},"tools":{"functionDeclarations":[` + strings.Join(tools, ",") + `]}}`
	written, err := geminiAPI.translate(body, chatAPI)
	require.NoError(t, err)
	sent, err := chatAPI.decode(bodyOf(written.Outgoing))
	require.NoError(t, err)
	require.Len(t, sent.Tools, len(names))
	for i, tool := range sent.Tools {
		assert.Regexp(t, `^[A-Za-z_][\w-]{0,63}$`, tool.Name)
		reply := &dialect.Reply{}
		written.NewAnswer("id", reply).ReadReply([]byte(`{"choices":[{"message":` + piece("", tool.Name, "{}") + `}]}`))
		assert.Equal(t, names[i], reply.Parts[0].Call.Tool.Name)
	}
}
