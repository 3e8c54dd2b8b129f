// Package messages is Anthropic's Messages API, and its vendor.
package messages

import (
	"encoding/json"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
)

// Dialect is the dialect.Conversational of Messages.
type Dialect struct{ compat.Replies }

var _ dialect.Conversational = Dialect{}

var (
	create      = compat.Endpoint{Name: "messages", Path: "/messages", Generates: true}
	countTokens = compat.Endpoint{Name: "count_tokens", Path: "/messages/count_tokens", Free: true}
)

func (Dialect) Vendor() dialect.Vendor { return Vendor{} }

func (d Dialect) WriteError(failure *fault.Error) json.RawMessage {
	return d.Vendor().WriteError(failure)
}

func (Dialect) Routes() []string { return []string{create.Route(), countTokens.Route()} }

func (Dialect) IsMadeFor(string) bool { return true }

func (Dialect) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	if in.Path == countTokens.Route() {
		return countTokens.ReadRequest(in)
	}
	return create.ReadRequest(in)
}

type request struct {
	Model     string           `json:"model"`
	Stream    bool             `json:"stream,omitempty"`
	Messages  []compat.Message `json:"messages"`
	MaxTokens int              `json:"max_tokens"`
}

func (Dialect) WriteRequest(prompt dialect.Prompt) dialect.Incoming {
	body := request{
		Model: prompt.Model, Stream: prompt.Stream,
		Messages: compat.MessagesOf(prompt), MaxTokens: prompt.OutputLimit,
	}
	return create.Post(prompt, jsonbody.Encode(body))
}
