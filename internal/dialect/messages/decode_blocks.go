package messages

import (
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/field"
)

// billingHeader begins a line that Claude Code adds for Anthropic. It changes with each call, so it spoils any cache.
const billingHeader = "x-anthropic-billing-header:"

func decodeMessage(prompt *dialect.Prompt, message *field.Object) {
	content := message.Get("content")
	switch role := message.Get("role").Required(); role.Text() {
	case "system":
		decodeSystem(prompt, content)
	case "user":
		prompt.Say(dialect.User, decodeContent(content)...)
	case "assistant":
		prompt.Say(dialect.Assistant, decodeContent(content)...)
	default:
		role.Refuse()
	}
}

func decodeSystem(prompt *dialect.Prompt, content field.Value) {
	for _, part := range decodeContent(content) {
		if part.Kind != dialect.TextPart {
			content.Refuse()
		}
		if strings.HasPrefix(part.Text, billingHeader) {
			_, part.Text, _ = strings.Cut(part.Text, "\n")
			content.LeaveOutPart(strings.TrimSuffix(billingHeader, ":"))
		}
		prompt.Instruct(part.Text)
	}
}

func decodeContent(content field.Value) []dialect.Part {
	if content.IsText() {
		return []dialect.Part{dialect.Text(content.Text())}
	}
	var parts []dialect.Part
	for block := range content.Items() {
		parts = appendBlock(parts, block.Object())
	}
	return parts
}

func appendBlock(parts []dialect.Part, block *field.Object) []dialect.Part {
	switch kind := block.Get("type").Required().Text(); {
	case kind == "text":
		return append(parts, dialect.Text(block.Get("text").Text()))
	case kind == "image":
		return append(parts, decodeSource(block.Get("source"), "image/", "")...)
	case kind == "document":
		parts = append(parts, dialect.Text(block.Get("context").Text()))
		return append(parts, decodeSource(block.Get("source"), dialect.PDF, block.Get("title").Text())...)
	case kind == "search_result":
		parts = append(parts, dialect.Text(block.Get("title").Text()+"\n"+block.Get("source").Text()))
		return append(parts, decodeInner(block.Get("content"))...)
	case kind == "tool_reference":
		return append(parts, dialect.Text("The tool "+block.Get("tool_name").Text()+" can now be called."))
	case kind == "tool_use":
		return append(parts, decodeCall(block))
	case kind == "tool_result":
		return append(parts, decodeResult(block))
	case kind == "thinking":
		signature, text := block.Get("signature").Text(), block.Get("thinking")
		return append(parts, dialect.Thoughts(signature, text.Text(), text.Path())...)
	case kind == "redacted_thinking" || isServersOwn(kind):
		block.LeaveOutAs(kind)
	default:
		block.Refuse()
	}
	return parts
}

// isServersOwn reports the trace of a tool that Anthropic ran. The answer after it tells what came of it.
func isServersOwn(kind string) bool {
	return strings.HasSuffix(kind, "_tool_use") || strings.HasSuffix(kind, "_tool_result")
}

func decodeCall(block *field.Object) dialect.Part {
	block.Ignore("caller")
	call := &dialect.Call{
		ID:        block.Get("id").Required().Text(),
		Tool:      dialect.ToolName{Name: block.Get("name").Required().Name()},
		Arguments: block.Get("input").JSON(),
	}
	return dialect.Part{Kind: dialect.CallPart, Call: call, Field: block.Path()}
}

func decodeResult(block *field.Object) dialect.Part {
	id := block.Get("tool_use_id").Required()
	result := &dialect.Result{
		CallID: id.Text(), Parts: decodeInner(block.Get("content")), IsError: block.Get("is_error").Flag(),
	}
	return dialect.Part{Kind: dialect.ResultPart, Result: result, Field: id.Path()}
}

// decodeInner reads the content of a block, which may have only text and media.
func decodeInner(content field.Value) []dialect.Part {
	parts := decodeContent(content)
	for _, part := range parts {
		if part.Kind != dialect.TextPart && part.Kind != dialect.MediaPart {
			content.Refuse()
		}
	}
	return parts
}

func decodeSource(value field.Value, mediaType, title string) []dialect.Part {
	source := value.Required().Object()
	switch source.Get("type").Required().Text() {
	case "base64":
		return []dialect.Part{source.Get("data").Inline(source.Get("media_type").Required().Text(), title)}
	case "url":
		return []dialect.Part{source.Get("url").Linked(mediaType, title)}
	case "text":
		source.Ignore("media_type")
		return []dialect.Part{dialect.Text(title), dialect.Text(source.Get("data").Text())}
	case "content":
		return append([]dialect.Part{dialect.Text(title)}, decodeInner(source.Get("content"))...)
	default:
		value.Refuse()
		return nil
	}
}
