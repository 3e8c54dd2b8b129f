package provider

import (
	"cmp"
	"strings"

	"github.com/tidwall/gjson"
)

// itemFields are what any item may have.
const itemFields = "type id status internal_chat_message_metadata_passthrough "

var itemIDPrefixes = map[string]string{
	"message": "msg", "reasoning": "rs", "function_call": "fc", "custom_tool_call": "ctc", "tool_search_call": "tsc",
}

func (in *reader) readItems(items []gjson.Result) {
	for i, item := range items {
		in.message = i
		kind := cmp.Or(item.Get("type").Str, "message")
		if id := item.Get("id").Str; id != "" {
			in.require(strings.HasPrefix(id, itemIDPrefixes[kind]), "the id %s does not fit a %s", id, kind)
			in.require(len(id) <= 64, "the id %s is too long", id)
		}
		if kind == "reasoning" {
			isFollowed := i+1 < len(items) && isModelsItem(items[i+1])
			in.require(isFollowed, "an item of type reasoning was provided without its required following item")
		}
		in.readItem(kind, item)
	}
}

func isModelsItem(item gjson.Result) bool {
	kind := item.Get("type").Str
	return item.Get("role").Str == "assistant" || kind == "reasoning" || strings.HasSuffix(kind, "_call")
}

func (in *reader) readItem(kind string, value gjson.Result) {
	read := func(names string) fields { return in.object(value, kind, itemFields+names) }
	call := Call{ID: value.Get("call_id").Str, Namespace: value.Get("namespace").Str, Name: value.Get("name").Str}
	switch kind {
	case "message":
		message := read("role! content! phase")
		role := in.oneOf(message["role"], "a role", "system developer user assistant")
		for _, part := range in.readResponsesContent(message["content"], kindOfRole(role)) {
			in.add(part)
		}
	case "reasoning":
		in.readReasoningItem(read("summary! encrypted_content content"))
	case "function_call":
		call.Arguments = in.text(read("call_id! name! namespace arguments!")["arguments"], "arguments")
		in.add(Part{Kind: ToolCall, Call: call})
	case "custom_tool_call":
		call.Kind, call.Arguments = Custom, read("call_id! name! namespace input!")["input"].Str
		in.add(Part{Kind: ToolCall, Call: call})
	case "tool_search_call":
		call.Kind, call.Name = Search, string(Search)
		call.Arguments = read("call_id execution arguments!")["arguments"].Raw
		in.add(Part{Kind: ToolCall, Call: call})
	case "function_call_output", "custom_tool_call_output":
		if kind == "custom_tool_call_output" {
			call.Kind = Custom
		}
		output := read("call_id! output! name namespace")["output"]
		in.addResult(Part{Call: call}, in.readResponsesContent(output, ToolResult))
	case "tool_search_output":
		call.Kind = Search
		in.readResponsesTools(read("call_id execution tools!")["tools"], "")
		in.addResult(Part{Call: call}, nil)
	case "additional_tools":
		in.readResponsesTools(read("role tools!")["tools"], "")
	default:
		in.refuse("an item's type cannot be %s", kind)
	}
}

// readReasoningItem needs the encrypted content, since this account stores nothing.
func (in *reader) readReasoningItem(item fields) {
	in.require(item.has("encrypted_content"), "the reasoning item %s was not found", item["id"].Str)
	in.require(len(item["content"].Array()) == 0, "a reasoning item's content must be empty")
	sealed, isOwn := in.seals.open(item["encrypted_content"].Str)
	in.require(isOwn, "invalid_encrypted_content: the encrypted content could not be verified")
	in.require(!item.has("id") || item["id"].Str == sealed.place, "the encrypted content is another item's")
	in.Reasoning = append(in.Reasoning, sealed.reasoning)
}

func (in *reader) readResponsesContent(content gjson.Result, kind Kind) []Part {
	if content.Type == gjson.String {
		return []Part{{Kind: kind, Text: content.Str}}
	}
	allowed := "input_text input_image input_file"
	if kind == AssistantText {
		allowed = "output_text"
	}
	var parts []Part
	for _, value := range content.Array() {
		switch name := in.oneOf(value.Get("type"), "the type of a part of "+string(kind), allowed); name {
		case "input_image":
			url := in.object(value, name, "type image_url! detail")["image_url"]
			parts = append(parts, Part{Kind: Image, Text: in.text(url, "image_url")})
		case "input_file":
			file := in.object(value, name, "type filename file_data file_url detail")
			in.require(file.has("file_url") || file.has("filename"), "input_file: filename is required")
			parts = append(parts, Part{Kind: File, Text: file["file_data"].Str + file["file_url"].Str})
		default:
			text := in.object(value, name, "type text! annotations logprobs prompt_cache_breakpoint")["text"]
			parts = append(parts, Part{Kind: kind, Text: text.Str})
		}
	}
	return parts
}
