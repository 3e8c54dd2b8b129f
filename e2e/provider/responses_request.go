package provider

import (
	"net/http"

	"github.com/tidwall/gjson"
)

const responsesFields = `model! input! instructions stream stream_options max_output_tokens temperature top_p tools
	tool_choice parallel_tool_calls text reasoning include store user safety_identifier prompt_cache_key
	prompt_cache_retention metadata client_metadata service_tier truncation`

const smallestResponseLimit = 16

func routeResponses(in *reader, r *http.Request) bool {
	in.readModelAndStream()
	return r.URL.Path == "/v1/responses"
}

func readResponses(in *reader) {
	body := in.object(in.Body, "the request", responsesFields)
	in.readResponsesTools(body["tools"], "")
	in.addText(SystemText, body["instructions"].Str)
	if body["input"].IsArray() {
		in.readItems(body["input"].Array())
	} else {
		in.addText(UserText, body["input"].Str)
	}

	in.NotParallel = body.has("parallel_tool_calls") && !body["parallel_tool_calls"].Bool()
	if body["tool_choice"].IsObject() {
		in.Choice = in.object(body["tool_choice"], "tool_choice", "type! name!")["name"].Str
	} else {
		in.readChoiceWord(body["tool_choice"])
	}
	in.Limit = body["max_output_tokens"].Int()
	in.require(!body.has("max_output_tokens") || in.Limit >= smallestResponseLimit, "max_output_tokens is below 16")
	in.readSampling(body["temperature"], body["top_p"], 2)

	reasoning := in.object(body["reasoning"], "reasoning", "effort summary context")
	in.Effort = reasoning["effort"].Str
	in.Thinks = in.model.TakesEffort() && in.Effort != "none"
	in.require(in.model.TakesEffort() || !in.wantsEncryptedReasoning(), "this model has no encrypted content")
	if text := in.object(body["text"], "text", "format verbosity"); text.has("format") {
		format := in.object(text["format"], "text.format", "type! name schema strict description")
		in.readOpenAIFormat(format["type"], format)
	}
}

func (r Request) wantsEncryptedReasoning() bool {
	return r.Body.Get(`include.#(=="reasoning.encrypted_content")`).Exists()
}

func (in *reader) readResponsesTools(tools gjson.Result, namespace string) {
	for _, value := range tools.Array() {
		tool := Tool{Namespace: namespace, Name: value.Get("name").Str, Description: value.Get("description").Str}
		switch in.oneOf(value.Get("type"), "a tool's type", "function custom namespace tool_search web_search") {
		case "function":
			function := in.object(value, "a function", "type name! description parameters strict defer_loading")
			tool.Schema = in.readOpenAISchema(function["parameters"], function["strict"])
		case "custom":
			in.object(value, "a custom tool", "type name! description format defer_loading")
			tool.Kind = Custom
		case "tool_search":
			search := in.object(value, "tool_search", "type execution description parameters")
			tool.Kind, tool.Name, tool.Schema = Search, string(Search), in.readJSONSchema(search["parameters"])
		case "namespace":
			in.readResponsesTools(in.object(value, "a namespace", "type name! description tools!")["tools"], tool.Name)
			continue
		default:
			continue
		}
		in.Tools = append(in.Tools, tool)
	}
}
