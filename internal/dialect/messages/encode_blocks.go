package messages

import (
	"encoding/json"
	"slices"
	"strings"
	"unicode"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
)

type requestTurn struct {
	Role    dialect.Speaker `json:"role"`
	Content []block         `json:"content"`
}

// block is one of a request or of a reply.
type block struct {
	Type      string            `json:"type"`
	Text      *string           `json:"text,omitempty"`
	Thinking  *string           `json:"thinking,omitempty"`
	Signature *string           `json:"signature,omitempty"`
	Data      string            `json:"data,omitempty"`
	Source    *source           `json:"source,omitempty"`
	Title     string            `json:"title,omitempty"`
	ID        string            `json:"id,omitempty"`
	Name      string            `json:"name,omitempty"`
	Input     json.RawMessage   `json:"input,omitempty"`
	CallID    string            `json:"tool_use_id,omitempty"`
	Content   []block           `json:"content,omitempty"`
	IsError   bool              `json:"is_error,omitempty"`
	Cache     *compat.CacheMark `json:"cache_control,omitempty"`
}

type source struct {
	Type      string `json:"type"`
	MediaType string `json:"media_type,omitempty"`
	Data      string `json:"data,omitempty"`
	URL       string `json:"url,omitempty"`
}

func textBlock(text string) block { return block{Type: "text", Text: &text} }

func thinkingBlock(text, signature string) block {
	return block{Type: "thinking", Thinking: &text, Signature: &signature}
}

func callBlock(call *dialect.Call) block {
	return block{Type: "tool_use", ID: call.ID, Name: call.Tool.Name, Input: dialect.ArgumentsObject(call.Arguments)}
}

func (r *request) setHistory(prompt *dialect.Prompt, traits catalogue.Traits) error {
	if prompt.EndsWithAssistant() && (traits.NoPrefill || r.Thinking != nil) {
		return prompt.RefuseEnding()
	}
	for _, text := range prompt.System {
		r.System = append(r.System, textBlock(text))
	}
	for _, turn := range prompt.Messages {
		blocks, err := encodeParts(turn.Parts)
		if err != nil {
			return err
		}
		r.Messages = append(r.Messages, requestTurn{Role: turn.Speaker, Content: withCallsLast(blocks)})
	}
	if prompt.EndsWithAssistant() {
		// Claude refuses to continue after a space.
		blocks := r.Messages[len(r.Messages)-1].Content
		if text := blocks[len(blocks)-1].Text; text != nil {
			*text = strings.TrimRightFunc(*text, unicode.IsSpace)
		}
	}
	return nil
}

// withCallsLast moves text before the first call, since the results must follow the calls at once.
func withCallsLast(blocks []block) []block {
	first := slices.IndexFunc(blocks, func(one block) bool { return one.Type == "tool_use" })
	if first < 0 {
		return blocks
	}
	var rest []block
	ordered := blocks[:first:first]
	for _, one := range blocks[first:] {
		if one.Type == "text" {
			ordered = append(ordered, one)
		} else {
			rest = append(rest, one)
		}
	}
	return append(ordered, rest...)
}

func encodeParts(parts []dialect.Part) ([]block, error) {
	blocks := make([]block, len(parts))
	for i, part := range parts {
		encoded, err := encodePart(part)
		if err != nil {
			return nil, err
		}
		blocks[i] = encoded
	}
	return blocks, nil
}

func encodePart(part dialect.Part) (block, error) {
	switch part.Kind {
	case dialect.MediaPart:
		return encodeMedia(part)
	case dialect.ThoughtPart:
		return restore(*part.Seal), nil
	case dialect.CallPart:
		return callBlock(part.Call), nil
	case dialect.ResultPart:
		return encodeResult(part.Result)
	default:
		return textBlock(part.AsUserText()), nil
	}
}

func encodeResult(result *dialect.Result) (block, error) {
	content, err := encodeParts(result.Parts)
	if result.IsError && len(content) == 0 {
		// Claude refuses an error that says nothing.
		content = []block{textBlock("Error")}
	}
	return block{Type: "tool_result", CallID: result.CallID, Content: content, IsError: result.IsError}, err
}

func encodeMedia(part dialect.Part) (block, error) {
	media := part.Media
	from := &source{Type: "base64", MediaType: media.Type, Data: media.Data}
	if media.URL != "" {
		from = &source{Type: "url", URL: media.URL}
	}
	switch {
	case media.IsImage():
		return block{Type: "image", Source: from}, nil
	case media.Type == dialect.PDF:
		return block{Type: "document", Source: from, Title: media.Name}, nil
	default:
		return block{}, dialect.Uncarried(part.Field)
	}
}
