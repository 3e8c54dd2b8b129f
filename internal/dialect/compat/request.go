// Package compat holds what OpenAI's and Anthropic's APIs have in common. Servers that offer both honour either's
// fields on any route, so the guards and the estimates read them all. A dialect of another shape does without it.
package compat

import (
	"cmp"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
)

// Root begins the routes of both vendors.
const Root = "/v1"

// Endpoint is one route of a dialect.
type Endpoint struct {
	// Name is stored in events, and Path follows the root.
	Name, Path string
	// Generates says that there is output to hold money for.
	Generates bool
	Free      bool
}

// Route is where Stile serves the endpoint.
func (e Endpoint) Route() string { return Root + e.Path }

// Reading is a request that is being read. A dialect adds what only it knows, and then calls Finish.
type Reading struct {
	*dialect.Request
	Body *jsonbody.Object
	// Edits are made to the body on its way to any upstream.
	Edits []jsonbody.Edit

	path, query string
}

// Read reads the fields that every endpoint has.
func (e Endpoint) Read(in dialect.Incoming) (*Reading, error) {
	notText := 0
	body, err := jsonbody.Parse(in.Body, func(name, text []byte) { notText += mediaExcess(string(name), text) })
	if err != nil {
		return nil, err
	}
	request := &dialect.Request{Endpoint: e.Name, Free: e.Free, Model: body.Text("model")}
	if request.Model == "" {
		body.Fail(fault.Invalid("model", "This is required."))
	}
	request.Session = sessionOf(body, in.Header)
	request.Agent = in.Header.Get(agentHeader)
	if !e.Free {
		readExtras(body, request)
	}
	if body.Flag("background") {
		body.Fail(fault.Invalid("background", "Background responses report no usage, so they cannot be relayed."))
	}
	request.Estimate.Input = dialect.TokensIn(body.Len() - notText)
	if e.Generates {
		request.Streams = body.Flag("stream")
		request.Estimate.Output = mostOutput(body)
	}
	return &Reading{Request: request, Body: body, path: e.Path, query: in.Query}, nil
}

// ReadRequest is Read and Finish, for an endpoint with no fields of its own.
func (e Endpoint) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	reading, err := e.Read(in)
	if err != nil {
		return nil, err
	}
	return reading.Finish()
}

// Finish gives the request, or the first failure.
func (r *Reading) Finish() (*dialect.Request, error) {
	if err := r.Body.Err(); err != nil {
		return nil, err
	}
	r.Forward = r.forward
	return r.Request, nil
}

func (r *Reading) forward(upstreamModel string) dialect.Outgoing {
	edits := r.Edits
	if upstreamModel != r.Model {
		edits = append([]jsonbody.Edit{{Name: "model", Value: jsonbody.Encode(upstreamModel)}}, edits...)
	}
	return dialect.Outgoing{Path: r.path, Query: r.query, Body: r.Body.Edited(edits)}
}

func mostOutput(body *jsonbody.Object) int64 {
	limit := max(body.Count("max_tokens"), body.Count("max_completion_tokens"), body.Count("max_output_tokens"))
	choices := max(body.Count("n"), 1)
	return cmp.Or(limit, dialect.DefaultOutputLimit) * choices
}
