package translate_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

// pair is a request with some fields, on its way between two APIs. It greets, unless the fields have a history.
type pair struct {
	from, to api
	fields   string
}

func (p pair) request() string {
	history, greeting := `"messages":`, `[{"role":"user","content":"Hi"}]`
	switch p.from {
	case responsesAPI:
		history = `"input":`
	case geminiAPI:
		history, greeting = `"contents":`, `[{"parts":[{"text":"Hi"}]}]`
	}
	if strings.HasPrefix(p.fields, history) {
		return `{"model":"m",` + p.fields + `}`
	}
	return `{"model":"m",` + p.fields + "," + history + greeting + `}`
}

func (p pair) name() string {
	return p.from.String() + ">" + p.to.model + " " + p.fields[:min(len(p.fields), 50)]
}

const (
	oneTool   = `"tools":[{"type":"function","function":{"name":"read"}}]`
	oneCall   = `{"role":"assistant","content":[{"type":"tool_use","id":"toolu_1","name":"read","input":{}}]}`
	oneResult = `{"type":"tool_result","tool_use_id":"toolu_1","content":"no","is_error":true}`
	oneRound  = `"messages":[` + oneCall + `,{"role":"user","content":[{"type":"text","text":"Stop"},` + oneResult + `]}]`
)

// carried has what the upstream must get at a path, and what must be listed as left out.
var carried = []struct {
	pair
	path, want, leftOut string
}{
	{pair{messagesAPI, chatAPI, `"max_tokens":128000`}, "max_completion_tokens", "16384", "max_tokens"},
	{pair{messagesAPI, chatAPI.with("unheard-of"), `"max_tokens":32000`}, "max_tokens", "8192", "max_tokens"},
	{pair{messagesAPI, responsesAPI, `"max_tokens":1`}, "max_output_tokens", "16", "max_tokens"},
	{pair{responsesAPI, messagesAPI, `"store":false`}, "max_tokens", "32000", ""},
	{pair{messagesAPI, responsesAPI, `"temperature":0,"top_k":5`}, "[temperature,top_k]", "[]", "temperature top_k"},
	{pair{chatAPI, messagesAPI, `"temperature":1.5,"top_p":0.9`}, "[temperature,top_p]", "[1]", "top_p temperature"},
	{
		pair{chatAPI, geminiAPI, `"seed":7,"user":"u","n":1,"stop":"x"`},
		"generationConfig", `{"stopSequences":["x"]}`, "seed user",
	},

	{
		pair{messagesAPI, responsesAPI, `"output_config":{"effort":"max"}`},
		"reasoning", `{"effort":"high"}`, "output_config.effort",
	},
	{pair{messagesAPI, chatAPI, `"thinking":{"type":"adaptive"}`}, "[reasoning_effort]", "[]", "thinking"},
	{pair{messagesAPI, chatAPI, `"thinking":{"type":"disabled"}`}, "[reasoning_effort]", "[]", ""},
	{
		pair{messagesAPI, geminiAPI.with("gemini-2.5-flash"), `"thinking":{"type":"enabled","budget_tokens":2000}`},
		"generationConfig.thinkingConfig", `{"includeThoughts":true,"thinkingBudget":2000}`, "",
	},
	{
		pair{chatAPI, geminiAPI.with("gemini-2.5-pro"), `"reasoning_effort":"none"`},
		"generationConfig.thinkingConfig", `{"thinkingBudget":128}`, "reasoning_effort",
	},
	{
		pair{chatAPI, messagesAPI, `"reasoning_effort":"high","max_tokens":4000,"temperature":0.5`},
		"[thinking,temperature]", `[{"type":"enabled","budget_tokens":3500}]`, "reasoning_effort temperature",
	},
	{
		pair{chatAPI, messagesAPI, `"reasoning_effort":"low","tool_choice":"required",` + oneTool},
		"[thinking,tool_choice]", `[{"type":"any"}]`, "reasoning_effort",
	},
	{
		pair{geminiAPI, messagesAPI.with("anthropic/Claude-Opus-4.7"), `"generation_config":{"thinking_config":{"thinking_level":"LOW"}}`},
		"[thinking,output_config]", `[{"type":"adaptive"},{"effort":"low"}]`, "",
	},

	{
		pair{chatAPI, messagesAPI, `"response_format":{"type":"json_schema","json_schema":{"schema":{"properties":{"minimum":{"minimum":1}}}}}`},
		"output_config.format.schema", `{"properties":{"minimum":{"description":"(minimum: 1)"}},"additionalProperties":false}`,
		"response_format",
	},
	{
		pair{geminiAPI, chatAPI, `"generationConfig":{"responseMimeType":"application/json"}`},
		"[response_format.type,messages.0.content]", `["json_object","Answer in JSON."]`, "",
	},
	{
		pair{geminiAPI, chatAPI, `"tools":[{"googleSearch":{},"function_declarations":[{"name":"a","parameters":` +
			`{"type":"OBJECT","properties":{"b":{"type":"ARRAY","nullable":true,"max_items":"2"}}}}]}]`},
		"tools.0.function.parameters.properties.b", `{"type":["array","null"],"maxItems":2}`, "tools.googleSearch",
	},
	{
		pair{geminiAPI, messagesAPI, `"tools":[{"functionDeclarations":[{"name":"a"},{"name":"b"},{"name":"c"}]}],` +
			`"toolConfig":{"functionCallingConfig":{"mode":"ANY","allowedFunctionNames":["c","a"]}}`},
		"[tools.#.name,tool_choice.type]", `[["a","c"],"any"]`, "",
	},
	{
		pair{geminiAPI, chatAPI, `"generationConfig":{"responseMimeType":"application/json","responseSchema":{"type":"ARRAY"}}`},
		"[response_format,messages.0.role]", `["system"]`, "generationConfig.responseMimeType",
	},
	{
		pair{geminiAPI, chatAPI, `"generationConfig":{"responseMimeType":"application/json","responseSchema":{"properties":{` +
			`"a":{"type":"INTEGER","format":"enum","enum":["101"],"nullable":true}}}}`},
		"response_format.json_schema.schema.properties.a", `{"type":["integer","null"],"enum":[101,null]}`,
		"generationConfig.responseMimeType.strict",
	},
	{
		pair{responsesAPI, messagesAPI, `"text":{"format":{"type":"json_schema","description":"d","schema":{"type":"object"}}}`},
		"[output_config,system.#]", "[1]", "text.format.description text.format",
	},
	{
		pair{responsesAPI, messagesAPI, `"tools":[{"type":"function","name":"a","parameters":` +
			`{"anyOf":[{"properties":{"b":{}}},{"$ref":"#/$defs/C"}],"$defs":{"C":{"properties":{"c":{}}}}}}]`},
		"tools.0.input_schema.[anyOf,type,properties]", `["object",{"b":{},"c":{}}]`, "tools.anyOf",
	},
	{
		pair{chatAPI, responsesAPI, oneTool},
		"tools.0.[strict,parameters]", `[false,{"type":"object","properties":{}}]`, "",
	},
	{pair{chatAPI, geminiAPI, `"parallel_tool_calls":false,` + oneTool}, "tools.#", "1", "parallel_tool_calls"},
	{
		pair{responsesAPI, messagesAPI, `"tools":[{"type":"web_search"}],"tool_choice":"auto"`},
		"[tools,tool_choice]", "[]", "tools.web_search",
	},

	{
		pair{messagesAPI, chatAPI, `"system":[{"type":"text","text":"x-anthropic-billing-header: cch=1;"},{"type":"text","text":"Be brief."}]`},
		"messages.0.content", `"Be brief."`, "system.x-anthropic-billing-header",
	},
	{
		pair{messagesAPI, chatAPI.with("anthropic/claude-sonnet-4.5"), oneRound + `,"system":"Be brief.","thinking":{"type":"adaptive"}`},
		"[reasoning_effort,messages.#.content.0.[cache_control.type]]", `["high",[["ephemeral"],[],["ephemeral"]]]`, "",
	},
	{
		pair{messagesAPI, chatAPI, `"messages":[{"role":"assistant","content":[{"type":"thinking","thinking":"Hm",` +
			`"signature":"ZStileSealV1W3si"}]},{"role":"user","content":"Hi"}]`},
		"messages.#", "1", "messages.content.thinking",
	},
	{pair{messagesAPI, chatAPI, oneRound}, "messages.#.content", `[null,"Error: no","Stop"]`, ""},
	{pair{messagesAPI, chatAPI.with("deepseek-reasoner"), oneRound}, "messages.0.reasoning_content", `" "`, ""},
	{pair{messagesAPI, chatAPI.with("mistral-large"), oneRound}, "messages.#.role", `["assistant","tool","assistant","user"]`, ""},
	{
		pair{messagesAPI, geminiAPI, oneRound}, "[contents.0.parts.0.thoughtSignature,contents.1.parts.0.functionResponse]",
		`["skip_thought_signature_validator",{"id":"toolu_1","name":"read","response":{"error":"no"}}]`, "",
	},
	{
		pair{responsesAPI, messagesAPI, `"input":[{"type":"function_call","call_id":"a","name":"read","arguments":"{oops"},` +
			`{"role":"assistant","content":"Reading."},{"role":"developer","content":"Hurry."},` +
			`{"type":"function_call_output","call_id":"a","output":""}]`},
		"[messages.#.content.#.type,messages.0.content.1.input,messages.1.content.1.text]",
		`[[["text","tool_use"],["tool_result","text"]],{"invalid_json":"{oops"},"<system>\nHurry.\n</system>"]`, "",
	},
	{
		pair{geminiAPI, chatAPI, `"contents":[{"role":"model","parts":[{"text":"On"}]},{"role":"model","parts":[{"text":"e."},` +
			`{"functionCall":{"name":"a"},"thoughtSignature":"AAAA"},{"functionCall":{"name":"b"}}]},{"parts":[` +
			`{"functionResponse":{"id":"own","name":"b","response":{"x":1}}},{"functionResponse":{"name":"a","response":{"output":"A"}}}]}]`},
		"messages.#.[tool_call_id,content]", `[["One."],["call_1","A"],["call_2","{\"x\":1}"]]`, "contents.parts.thoughtSignature",
	},
	{
		pair{geminiAPI, chatAPI, `"contents":[{"parts":[{"inline_data":{"mime_type":"image/png","data":"-_8"}},` +
			`{"inlineData":{"mimeType":"text/plain","data":"SGk="}}]}]`},
		"messages.0.content.[0.image_url.url,1.text]", `["data:image/png;base64,+/8=","Hi"]`, "",
	},
	{pair{chatAPI, messagesAPI, `"messages":[{"role":"system","content":"Greet."}]`}, "messages.0.role", `"user"`, ""},
}

func TestRequestsAreFittedToTheModel(t *testing.T) {
	for _, row := range carried {
		t.Run(row.name(), func(t *testing.T) {
			written, err := row.from.translate(row.request(), row.to)
			require.NoError(t, err)
			body := bodyOf(written.Outgoing)
			assert.JSONEq(t, row.want, gjson.Get(body, row.path).Raw, body)
			assert.Equal(t, row.leftOut, strings.Join(written.LeftOut, " "))
		})
	}
}
