package compat

import (
	"bytes"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/sse"
)

const (
	// Done is the data with which a Chat Completions stream ends. Some servers send it after any stream.
	Done         = "[DONE]"
	maxTextDepth = 8
)

// Replies gives a dialect the methods that are the same for all of this shape.
type Replies struct{}

// IsDone reports the data of that last event.
func IsDone(data []byte) bool { return string(bytes.TrimSpace(data)) == Done }

// IsComplete is for dialect.Conversational.
func (Replies) IsComplete(data []byte) bool {
	return IsDone(data) || (bytes.HasSuffix(data, []byte("}")) && jsonbody.IsObject(data))
}

// TypeOf gives the type in an event's data, or else the event's name.
func TypeOf(event sse.Event, data gjson.Result) string {
	if kind := data.Get("type").Str; kind != "" {
		return kind
	}
	return event.Name
}

// TextLength adds up the generated text within a value.
func TextLength(value gjson.Result) int { return textLength(value, maxTextDepth) }

func textLength(value gjson.Result, depthLeft int) int {
	if value.Type != gjson.JSON || depthLeft == 0 {
		return 0
	}
	length, reasoning := 0, 0
	value.ForEach(func(name, inner gjson.Result) bool {
		switch name.Str {
		case "content", "text", "refusal", "thinking", "arguments", "partial_json":
			length += StringLength(inner.Str) + textLength(inner, depthLeft-1)
		case "reasoning", "reasoning_content", "reasoning_details":
			// Gateways repeat one text under each name that clients know.
			reasoning = max(reasoning, len(inner.Str)+textLength(inner, depthLeft-1))
		case "input":
			length += len(inner.Raw)
		case "logprobs":
			// These repeat the text.
		default:
			length += textLength(inner, depthLeft-1)
		}
		return true
	})
	return length + reasoning
}

// StringLength gives the bytes of a generated string, with an attachment's in place of any media that it holds.
func StringLength(text string) int {
	if len(text) <= attachmentBytes {
		return len(text)
	}
	return len(text) - mediaExcess("text", []byte(text))
}
