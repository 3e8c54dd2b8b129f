// Package moderations is OpenAI's API that says whether a text or an image is harmful.
package moderations

import (
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/job"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// defaultModel is what OpenAI takes for a request that names none. Stile names it, so that no upstream takes another.
const defaultModel = "omni-moderation-latest"

// Dialect is the dialect.Dialect of Moderations.
type Dialect struct{ job.Dialect }

var (
	endpoint = compat.Endpoint{Name: "moderations", Path: "/moderations"}
	names    = job.NamesWith(`moderation`)
)

func (Dialect) API() dialect.API { return dialect.API{Name: endpoint.Name, Title: "Moderations"} }

func (Dialect) Routes() []string { return []string{endpoint.Route()} }

func (Dialect) IsMadeFor(model string) bool { return names.Fit(model) }

func (Dialect) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	reading, err := job.ReadJSON(endpoint, in)
	if err != nil {
		return nil, err
	}
	reading.Require("input", reading.Body.Raw("input") != nil)
	reading.DefaultModel = defaultModel
	reading.Estimate.Input = reading.Tokens
	reading.Job = job.ByLength(reading.Tokens)
	return reading.Finish()
}

type request struct {
	Model string `json:"model"`
	Input string `json:"input"`
}

func (Dialect) WriteRequest(prompt *dialect.Prompt, to dialect.Target) (dialect.Outgoing, error) {
	return endpoint.Post(jsonbody.Encode(request{Model: to.Model, Input: prompt.Text()})), nil
}

func (Dialect) ReportsError(body []byte) bool { return job.LacksList(body, "results") }

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) {
	compat.MeterInput(meter, jsonbody.View(body).Get("usage"))
}
