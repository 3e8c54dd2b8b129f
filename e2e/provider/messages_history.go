package provider

import (
	"strings"

	"github.com/tidwall/gjson"
)

var blocksOfRole = map[Kind]string{
	SystemText:    "text",
	UserText:      "text image document tool_result",
	AssistantText: "text thinking redacted_thinking tool_use",
	ToolResult:    "text image document tool_reference",
}

func (in *reader) readAnthropicHistory(body fields) {
	in.readBlocks(body["system"], SystemText)
	var role string
	for i, value := range body["messages"].Array() {
		in.message = i
		message := in.object(value, "a message", "role! content! output_config")
		role = in.oneOf(message["role"], "a role", "user assistant system")
		in.require(role != "system" || i > 0 && !in.model.RefusesSystemRole, "the role system is not supported here")
		in.require(len(message["content"].Array()) > 0, "a message must have content")
		in.readBlocks(message["content"], Kind(role))
	}
	in.require(role != "", "messages cannot be empty")
	in.require(role != "assistant" || !in.model.RefusesPrefill, "this model does not support a prefill")
}

func (in *reader) readBlocks(content gjson.Result, role Kind) {
	if content.Type == gjson.String {
		in.add(Part{Kind: role, Text: in.filledText(content)})
		return
	}
	for _, value := range content.Array() {
		switch kind := in.oneOf(value.Get("type"), "a block of "+string(role), blocksOfRole[role]); kind {
		case "thinking":
			block := in.object(value, kind, "type thinking! signature!")
			sealed, isOwn := in.seals.open(block["signature"].Str)
			in.require(isOwn && sealed.reasoning == block["thinking"].Str, "Invalid `signature` in `thinking` block")
			in.require(!in.followsAssistant(), "a thinking block must come first in its message")
			in.Reasoning = append(in.Reasoning, sealed.reasoning)
		case "redacted_thinking":
			// This fake issues none.
			in.refuse("Invalid `data` in `redacted_thinking` block")
		case "tool_use":
			block := in.cacheable(value, kind, "type id! name! input! caller")
			in.require(block["input"].IsObject(), "tool_use: input must be an object")
			call := Call{ID: block["id"].Str, Name: block["name"].Str, Arguments: block["input"].Raw}
			in.add(Part{Kind: ToolCall, Call: call})
		case "tool_result":
			in.readResultBlock(in.cacheable(value, kind, "type tool_use_id! content is_error"))
		default:
			in.add(in.readPlainBlock(value, role))
		}
	}
}

func (in *reader) followsAssistant() bool {
	if len(in.Parts) == 0 {
		return false
	}
	last := in.Parts[len(in.Parts)-1]
	return last.isAssistants() && last.message == in.message
}

func (in *reader) readResultBlock(block fields) {
	var content []Part
	for _, value := range block["content"].Array() {
		if value.Type == gjson.String {
			content = append(content, Part{Text: value.Str})
			continue
		}
		in.oneOf(value.Get("type"), "a block of a result", blocksOfRole[ToolResult])
		content = append(content, in.readPlainBlock(value, ToolResult))
	}
	in.addResult(Part{Call: Call{ID: block["tool_use_id"].Str}, IsError: block["is_error"].Bool()}, content)
}

func (in *reader) readPlainBlock(value gjson.Result, role Kind) Part {
	switch kind := value.Get("type").Str; kind {
	case "image":
		source := in.cacheable(value, kind, "type source!")["source"]
		return Part{Kind: Image, Text: in.readSource(source, "image/png image/jpeg image/gif image/webp")}
	case "document":
		source := in.cacheable(value, kind, "type source! title context citations")["source"]
		return Part{Kind: File, Text: in.readSource(source, "application/pdf")}
	case "tool_reference":
		return Part{Kind: role, Text: in.cacheable(value, kind, "type tool_name!")["tool_name"].Str}
	default:
		return Part{Kind: role, Text: in.filledText(in.cacheable(value, kind, "type text! citations")["text"])}
	}
}

func (in *reader) filledText(text gjson.Result) string {
	in.require(strings.TrimSpace(text.Str) != "", "text content blocks must contain non-whitespace text")
	return text.Str
}

func (in *reader) readSource(value gjson.Result, mediaTypes string) string {
	if in.oneOf(value.Get("type"), "a source's type", "base64 url") == "url" {
		url := in.object(value, "a source", "type url!")["url"].Str
		in.require(strings.HasPrefix(url, "https://"), "only HTTPS URLs are supported")
		return url
	}
	source := in.object(value, "a source", "type media_type! data!")
	return dataURL(in.oneOf(source["media_type"], "media_type", mediaTypes), source["data"].Str)
}
