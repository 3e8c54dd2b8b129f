// Package compat holds what OpenAI's and Anthropic's APIs have in common. Servers that offer both honour either's
// fields on any route, so the guards and the estimates read them all. A dialect of another shape does without it.
package compat

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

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

// Post addresses a body that was written for the endpoint.
func (e Endpoint) Post(body []byte) dialect.Outgoing {
	return dialect.Outgoing{Path: e.Path, Body: [][]byte{body}}
}

// Reading is a request that is being read. A dialect adds what only it knows, and then calls Finish.
type Reading struct {
	*dialect.Request
	Body *jsonbody.Object
	// Edits are made to the body on its way to any upstream.
	Edits []jsonbody.Edit
	// Unseal, if set, gives the history for one upstream, with each envelope opened or taken out.
	Unseal func(to dialect.Target) jsonbody.Edit

	path, query string
}

// Read reads the fields that every endpoint has.
func (e Endpoint) Read(in dialect.Incoming) (*Reading, error) {
	body, tokens, err := ParseBody(in.Body)
	if err != nil {
		return nil, err
	}
	request := &dialect.Request{Endpoint: e.Name, Free: e.Free, Model: body.Text("model")}
	if request.Model == "" {
		body.Fail(fault.Invalid("model", "This is required."))
	}
	ReadGatewayFields(body, in.Header, request)
	request.Agent = in.Header.Get(agentHeader)
	if body.Flag("background") {
		body.Fail(fault.Invalid("background", "Background responses report no usage, so they cannot be relayed."))
	}
	request.Estimate.Input = tokens
	if e.Generates {
		request.Streams = body.Flag("stream")
		request.Estimate.Output = mostOutput(body)
		request.Expected = ExpectedOutput(body.Raw("modalities"), request.Estimate.Output)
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

// FindEnvelopes sets Unseal if a member of the body, which is a list, has an envelope. Change rewrites one item.
func (r *Reading) FindEnvelopes(member string, change func(item gjson.Result, to dialect.Target) string) {
	history := r.Body.Raw(member)
	if !dialect.MayHaveEnvelope(history) || history[0] != '[' {
		return
	}
	r.Unseal = func(to dialect.Target) jsonbody.Edit {
		changed := jsonbody.ChangeItems(jsonbody.View(history), func(item gjson.Result) string { return change(item, to) })
		return jsonbody.Edit{Name: member, Value: []byte(changed)}
	}
}

func (r *Reading) forward(to dialect.Target) dialect.Outgoing {
	edits := slices.Clip(r.Edits)
	if to.Model != r.Model {
		edits = append(edits, jsonbody.Edit{Name: "model", Value: jsonbody.Encode(to.Model)})
	}
	if r.Unseal != nil {
		edits = append(edits, r.Unseal(to))
	}
	return dialect.Outgoing{Path: r.path, Query: r.query, Body: r.Body.Edited(edits)}
}

// ExpectedOutput takes all output for audio or images, if a request's list of modalities has those.
func ExpectedOutput(modalities []byte, tokens int64) dialect.Details {
	var expected dialect.Details
	for _, modality := range jsonbody.View(modalities).ForEach {
		switch strings.ToLower(modality.Str) {
		case "audio":
			expected.OutputAudio = tokens
		case "image":
			expected.OutputImage = tokens
		}
	}
	return expected
}

func mostOutput(body *jsonbody.Object) int64 {
	limit := max(body.Count("max_tokens"), body.Count("max_completion_tokens"), body.Count("max_output_tokens"))
	choices := max(body.Count("n"), 1)
	return cmp.Or(limit, dialect.DefaultOutputLimit) * choices
}
