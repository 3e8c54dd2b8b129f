// Package rerank is the API that orders documents by how well they fit a query.
// It is Cohere's, and Jina, vLLM and gateways serve it beside OpenAI's.
package rerank

import (
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/job"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
)

// documentsPerUnit is how many Cohere bills as one search.
const documentsPerUnit = 100

// Dialect is the dialect.Dialect of Rerank.
type Dialect struct{ job.Dialect }

var (
	endpoint = compat.Endpoint{Name: "rerank", Path: "/rerank"}
	names    = job.NamesWith(`rerank`)

	// usagePaths are Jina's and vLLM's, and then those of Cohere's shape. The first with tokens counts.
	usagePaths = []string{"usage", "meta.billed_units", "meta.tokens"}
)

func (Dialect) API() dialect.API { return dialect.API{Name: endpoint.Name, Title: "Rerank"} }

func (Dialect) Routes() []string { return []string{endpoint.Route()} }

func (Dialect) IsMadeFor(model string) bool { return names.Fit(model) }

func (Dialect) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	reading, err := job.ReadJSON(endpoint, in)
	if err != nil {
		return nil, err
	}
	query := jsonbody.View(reading.Body.Raw("query"))
	reading.Require("query", query.Exists())
	documents := jsonbody.View(reading.Body.Raw("documents"))
	count := documents.Get("#").Int()
	if !documents.IsArray() || count == 0 {
		reading.Fail(fault.Invalid("documents", "List at least one document."))
	}
	// The model reads the query again with each document.
	reading.Estimate.Input = reading.Tokens + (count-1)*dialect.TokensIn(compat.StringLength(query.String()))
	reading.Expected.ExtraCalls = (count - 1) / documentsPerUnit
	reading.Job = job.ByLength(reading.Estimate.Input)
	return reading.Finish()
}

type request struct {
	Model     string   `json:"model"`
	Query     string   `json:"query"`
	Documents []string `json:"documents"`
}

func (Dialect) WriteRequest(prompt *dialect.Prompt, to dialect.Target) (dialect.Outgoing, error) {
	text := prompt.Text()
	return endpoint.Post(jsonbody.Encode(request{Model: to.Model, Query: text, Documents: []string{text}})), nil
}

// ReportsError also knows the name that Voyage gives its results.
func (Dialect) ReportsError(body []byte) bool { return job.LacksList(body, "results", "data") }

func (Dialect) MeterReply(meter *dialect.Meter, body []byte) {
	reply := jsonbody.View(body)
	for _, path := range usagePaths {
		usage := reply.Get(path)
		units := jsonbody.RoundCount(usage.Get("search_units").Num)
		meter.Details.ExtraCalls = max(meter.Details.ExtraCalls, units-1)
		if meter.Tokens.Input == 0 {
			compat.MeterInput(meter, usage)
		}
	}
}
