package provider

import (
	"net/http"
	"strings"

	"github.com/tidwall/gjson"
)

const chatFields = `model! messages! stream stream_options max_tokens max_completion_tokens temperature top_p n stop
	tools tool_choice parallel_tool_calls response_format reasoning_effort verbosity frequency_penalty presence_penalty
	seed user safety_identifier prompt_cache_key prompt_cache_retention metadata store service_tier logprobs
	top_logprobs logit_bias`

func routeChat(in *reader, r *http.Request) bool {
	in.readModelAndStream()
	return r.URL.Path == "/v1/chat/completions"
}

func (in *reader) readModelAndStream() {
	in.Model = in.Body.Get("model").Str
	in.Stream = in.Body.Get("stream").Bool()
}

func readChat(in *reader) {
	body := in.object(in.Body, "the request", chatFields)
	for i, message := range body["messages"].Array() {
		in.message = i
		in.readChatMessage(message)
	}
	in.readChatTools(body)
	in.require(in.Stream || !body.has("stream_options"), "stream_options is only allowed when stream is true")
	in.require(!body.has("max_tokens") || !in.model.RefusesMaxTokens, "this model does not support max_tokens")
	in.require(!body.has("max_tokens") || !body.has("max_completion_tokens"), "both limits are given")
	in.Limit = body["max_tokens"].Int() + body["max_completion_tokens"].Int()
	in.Effort = body["reasoning_effort"].Str
	in.readSampling(body["temperature"], body["top_p"], 2)
	in.readStops(body["stop"], 4)
	if body.has("response_format") {
		format := in.object(body["response_format"], "response_format", "type! json_schema")
		schema := in.object(format["json_schema"], "json_schema", "name! schema! strict description")
		in.readOpenAIFormat(format["type"], schema)
	}
}

func (in *reader) readChatTools(body fields) {
	for _, value := range body["tools"].Array() {
		tool := in.object(value, "a tool", "type! function!")
		in.oneOf(tool["type"], "a tool's type", "function")
		function := in.object(tool["function"], "a function", "name! description parameters strict")
		schema := in.readOpenAISchema(function["parameters"], function["strict"])
		in.Tools = append(in.Tools, Tool{
			Name: function["name"].Str, Description: function["description"].Str, Schema: schema,
		})
	}
	for _, name := range []string{"tools", "tool_choice", "parallel_tool_calls"} {
		in.require(!body.has(name) || len(in.Tools) > 0, "%s is only allowed when tools are specified", name)
	}
	in.NotParallel = body.has("parallel_tool_calls") && !body["parallel_tool_calls"].Bool()
	if body["tool_choice"].IsObject() {
		choice := in.object(body["tool_choice"], "tool_choice", "type! function!")
		in.Choice = in.object(choice["function"], "tool_choice.function", "name!")["name"].Str
	} else {
		in.readChoiceWord(body["tool_choice"])
	}
}

func (in *reader) readChoiceWord(choice gjson.Result) {
	if choice.Exists() && choice.Str != "auto" {
		in.Choice = in.oneOf(choice, "tool_choice", "none required")
	}
}

func (in *reader) readChatMessage(value gjson.Result) {
	switch role := in.oneOf(value.Get("role"), "a role", "system developer user assistant tool"); role {
	case "assistant":
		in.readChatAssistant(value)
	case "tool":
		message := in.object(value, "a tool message", "role content! tool_call_id!")
		content := in.readChatContent(message["content"], ToolResult)
		in.addResult(Part{Call: Call{ID: message["tool_call_id"].Str}}, content)
	default:
		in.require(role != "developer" || !in.model.RefusesDeveloperRole, "this model has no role developer")
		message := in.object(value, "a message", "role content! name")
		for _, part := range in.readChatContent(message["content"], kindOfRole(role)) {
			in.add(part)
		}
	}
}

func kindOfRole(role string) Kind { return Kind(strings.Replace(role, "developer", "system", 1)) }

func (in *reader) readChatAssistant(value gjson.Result) {
	message := in.object(value, "an assistant message", "role content name refusal tool_calls reasoning_content")
	calls := message["tool_calls"].Array()
	in.require(message.has("content") || len(calls) > 0, "an assistant message needs content or tool_calls")
	in.require(!message.has("tool_calls") || len(calls) > 0, "tool_calls cannot be empty")
	if in.model.HasReasoningContent {
		in.require(len(calls) == 0 || message.has("reasoning_content"), "reasoning_content must be passed back")
		if reasoning := message["reasoning_content"].Str; strings.TrimSpace(reasoning) != "" {
			in.Reasoning = append(in.Reasoning, reasoning)
		}
	}
	for _, part := range in.readChatContent(message["content"], AssistantText) {
		in.addText(AssistantText, part.Text)
	}
	for _, value := range calls {
		call := in.object(value, "a call", "id! type! function!")
		function := in.object(call["function"], "a call's function", "name! arguments!")
		arguments := in.text(function["arguments"], "arguments")
		in.add(Part{Kind: ToolCall, Call: Call{ID: call["id"].Str, Name: function["name"].Str, Arguments: arguments}})
	}
}

func (in *reader) readChatContent(content gjson.Result, kind Kind) []Part {
	if content.Type == gjson.String {
		return []Part{{Kind: kind, Text: content.Str}}
	}
	in.require(!content.Exists() || len(content.Array()) > 0, "content cannot be an empty list")
	var parts []Part
	for _, value := range content.Array() {
		name := in.oneOf(value.Get("type"), "a part's type", "text image_url file")
		inner := in.object(value, "a part", "type prompt_cache_breakpoint "+name+"!")[name]
		in.require(name == "text" || kind == UserText, "only a user message may hold %s", name)
		switch name {
		case "image_url":
			parts = append(parts, Part{Kind: Image, Text: in.object(inner, name, "url! detail")["url"].Str})
		case "file":
			file := in.object(inner, name, "file_data! filename!")
			parts = append(parts, Part{Kind: File, Text: file["file_data"].Str})
		default:
			parts = append(parts, Part{Kind: kind, Text: inner.Str})
		}
	}
	return parts
}
