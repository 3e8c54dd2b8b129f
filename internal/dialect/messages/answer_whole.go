package messages

import (
	"encoding/json"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

var stopReasons = map[dialect.Stop]string{
	dialect.Finished: "end_turn", dialect.Called: "tool_use",
	dialect.ReachedLimit: "max_tokens", dialect.Filtered: "refusal",
}

type wholeMessage struct {
	ID      string  `json:"id"`
	Type    string  `json:"type"`
	Role    string  `json:"role"`
	Model   string  `json:"model"`
	Content []block `json:"content"`
	ending
	Usage usage `json:"usage"`
}

type ending struct {
	StopReason   *string `json:"stop_reason"`
	StopSequence *string `json:"stop_sequence"`
}

type usage struct {
	Input      int64 `json:"input_tokens"`
	CacheWrite int64 `json:"cache_creation_input_tokens"`
	CacheRead  int64 `json:"cache_read_input_tokens"`
	Output     int64 `json:"output_tokens"`
	Details    struct {
		Thinking int64 `json:"thinking_tokens"`
	} `json:"output_tokens_details,omitzero"`
}

func usageOf(used dialect.Usage) usage {
	counts := usage{
		Input:      used.Input - used.CacheRead - used.CacheWrite,
		CacheWrite: used.CacheWrite, CacheRead: used.CacheRead, Output: used.Output,
	}
	counts.Details.Thinking = used.Reasoning
	return counts
}

func newMessage(heading dialect.Heading) *wholeMessage {
	return &wholeMessage{
		ID: "msg_" + heading.ID, Type: "message", Role: "assistant", Model: heading.Model, Content: []block{},
	}
}

// WriteReply leaves a thought's text out of its envelope, since these clients hand the block back whole.
func (Dialect) WriteReply(reply *dialect.Reply) json.RawMessage {
	whole := newMessage(reply.Heading)
	for _, part := range reply.Parts {
		switch part.Kind {
		case dialect.TextPart:
			whole.Content = append(whole.Content, textBlock(part.Text))
		case dialect.ThoughtPart:
			whole.Content = append(whole.Content, thinkingBlock(part.Text, dialect.Wrap(*part.Seal)))
		case dialect.CallPart:
			whole.Content = append(whole.Content, callBlock(part.Call))
		}
	}
	whole.StopReason = new(stopReasons[reply.Stop])
	whole.Usage = usageOf(reply.Usage)
	return jsonbody.Encode(whole)
}
