// Package embeddings is OpenAI's Embeddings API.
package embeddings

import (
	"encoding/json"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
	"github.com/stile-console/stile/internal/fault"
)

// Dialect is the dialect.Dialect of Embeddings.
type Dialect struct{ compat.Replies }

var endpoint = compat.Endpoint{Name: "embeddings", Path: "/embeddings"}

func (Dialect) Vendor() dialect.Vendor { return openai.Vendor{} }

func (Dialect) API() dialect.API { return dialect.API{Name: endpoint.Name, Title: "Embeddings"} }

func (d Dialect) WriteError(failure *fault.Error) json.RawMessage {
	return d.Vendor().WriteError(failure)
}

func (Dialect) Routes() []string { return []string{endpoint.Route()} }

func (Dialect) IsMadeFor(model string) bool { return strings.Contains(model, "embed") }

func (Dialect) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	return endpoint.ReadRequest(in)
}

type request struct {
	Model string `json:"model"`
	Input string `json:"input"`
}

func (Dialect) WriteRequest(prompt *dialect.Prompt, to dialect.Target) (dialect.Outgoing, error) {
	body := request{Model: to.Model, Input: prompt.Text()}
	return endpoint.Post(jsonbody.Encode(body)), nil
}

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) {
	compat.MeterInput(meter, jsonbody.View(body).Get("usage"))
	meter.HasOutput = true
	meter.HasInput = meter.HasInput || meter.Total > 0
}
