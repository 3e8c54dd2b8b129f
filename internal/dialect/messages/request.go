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

func (Dialect) API() dialect.API { return dialect.API{Name: create.Name, Title: "Messages"} }

func (d Dialect) WriteError(failure *fault.Error) json.RawMessage {
	return d.Vendor().WriteError(failure)
}

func (Dialect) Routes() []string { return []string{create.Route(), countTokens.Route()} }

func (Dialect) IsMadeFor(string) bool { return true }

func (Dialect) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	endpoint := create
	if in.Path == countTokens.Route() {
		endpoint = countTokens
	}
	reading, err := endpoint.Read(in)
	if err != nil {
		return nil, err
	}
	reading.FindEnvelopes("messages", unseal)
	if endpoint == create {
		reading.Decode = func() (*dialect.Prompt, error) { return decode(reading.Body.Bytes()) }
	} else {
		reading.WriteCount = writeCount
	}
	return reading.Finish()
}

func writeCount(tokens int64) []byte {
	return jsonbody.Encode(map[string]int64{"input_tokens": tokens})
}
