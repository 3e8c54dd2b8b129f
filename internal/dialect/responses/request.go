// Package responses is OpenAI's Responses API.
package responses

import (
	"bytes"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
	"github.com/stile-console/stile/internal/fault"
)

// Dialect is the dialect.Conversational of Responses.
type Dialect struct{ compat.Replies }

var _ dialect.Conversational = Dialect{}

var (
	create  = compat.Endpoint{Name: "responses", Path: "/responses", Generates: true}
	compact = compat.Endpoint{Name: "compact", Path: "/responses/compact", Generates: true}
)

func (Dialect) Vendor() dialect.Vendor { return openai.Vendor{} }

func (Dialect) API() dialect.API { return dialect.API{Name: create.Name, Title: "Responses"} }

func (Dialect) Routes() []string { return []string{create.Route(), compact.Route()} }

func (Dialect) IsMadeFor(model string) bool { return strings.Contains(model, "codex") }

func (Dialect) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	endpoint := create
	if in.Path == compact.Route() {
		endpoint = compact
	}
	reading, err := endpoint.Read(in)
	if err != nil {
		return nil, err
	}
	reading.PreviousField = "previous_response_id"
	reading.PreviousID = reading.Body.Text(reading.PreviousField)
	reading.Stores = reading.Body.Value("store").Type != gjson.False
	reading.Streams = reading.Streams && endpoint == create
	reading.Sealed = sealingOf(reading.Body, endpoint)
	reading.FindEnvelopes("input", unseal)
	if endpoint == create {
		reading.Decode = func() (*dialect.Prompt, error) { return decode(reading.Body.Bytes()) }
	}
	if reading.Body.Value("conversation").Type != gjson.Null {
		reading.Body.Fail(fault.Invalid("conversation",
			"Stored conversations belong to the upstream account, so they cannot be relayed. Use previous_response_id."))
	}
	return reading.Finish()
}

func sealingOf(body *jsonbody.Object, endpoint compat.Endpoint) dialect.Sealing {
	switch {
	// Within a string, a backslash would stand before the quote.
	case bytes.Contains(body.Raw("input"), []byte(`encrypted_content"`)):
		return dialect.CarriesSealed
	case endpoint == compact || bytes.Contains(body.Raw("include"), []byte("encrypted_content")):
		return dialect.AsksForSealed
	default:
		return dialect.Unsealed
	}
}
