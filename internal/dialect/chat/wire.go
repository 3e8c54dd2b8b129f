package chat

import (
	"encoding/json"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
)

// message is one of a request, or that of a reply.
type message struct {
	Role    string  `json:"role"`
	CallID  string  `json:"tool_call_id,omitempty"`
	Content content `json:"content"`
	reasoning
	Calls []toolCall `json:"tool_calls,omitempty"`
}

// content is plainText, or parts where there is media: some servers take only a string.
type content interface{ isContent() }

type (
	plainText string
	parts     []part
)

func (plainText) isContent() {}
func (parts) isContent()     {}

type part struct {
	Type  string            `json:"type"`
	Text  string            `json:"text,omitempty"`
	Image *image            `json:"image_url,omitempty"`
	File  *file             `json:"file,omitempty"`
	Audio *audio            `json:"input_audio,omitempty"`
	Cache *compat.CacheMark `json:"cache_control,omitempty"`
}

type image struct {
	URL string `json:"url"`
}

type file struct {
	Name string `json:"filename"`
	Data string `json:"file_data"`
}

type audio struct {
	Data   string `json:"data"`
	Format string `json:"format"`
}

// toolCall is a call in a request or a reply, or a piece of one in a stream.
type toolCall struct {
	Index    *int            `json:"index,omitempty"`
	ID       string          `json:"id,omitempty"`
	Type     string          `json:"type,omitempty"`
	Function *functionCall   `json:"function,omitempty"`
	Custom   *customCall     `json:"custom,omitempty"`
	Extra    json.RawMessage `json:"extra_content,omitempty"`
}

type functionCall struct {
	Name      string `json:"name,omitempty"`
	Arguments string `json:"arguments"`
}

type customCall struct {
	Name  string `json:"name,omitempty"`
	Input string `json:"input"`
}

func encodeCall(call *dialect.Call) toolCall {
	if call.Tool.Kind == dialect.Freeform {
		return toolCall{ID: call.ID, Type: "custom", Custom: &customCall{Name: call.Tool.Name, Input: call.Arguments}}
	}
	function := &functionCall{Name: call.Tool.Name, Arguments: call.Arguments}
	return toolCall{ID: call.ID, Type: "function", Function: function}
}
