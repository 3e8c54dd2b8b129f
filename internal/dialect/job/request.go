package job

import (
	"cmp"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/formbody"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
)

// Fields are those of a JSON body or of a form. The first failure is kept for Finish.
type Fields interface {
	Text(name string) string
	Flag(name string) bool
	Count(name string) int64
	Fail(err error)
	Err() error
}

// Reading is a request that is being read. A dialect adds what only it knows, and then calls Finish.
//
// None of the caller's query goes upstream, since many servers take its fields for the body's.
type Reading struct {
	*dialect.Request
	Fields
	// Body is the JSON that was sent, or the summary of a form.
	Body *jsonbody.Object
	// Form is nil for JSON.
	Form *formbody.Fields
	// Tokens estimates the text of a JSON body, with each attachment in it at a flat count.
	Tokens int64
	// DefaultModel is for a route at which the model may be left out.
	DefaultModel string

	endpoint compat.Endpoint
}

// ReadJSON begins to read a request in JSON.
func ReadJSON(endpoint compat.Endpoint, in dialect.Incoming) (*Reading, error) {
	if formbody.IsForm(in.Header.Get("Content-Type")) {
		return nil, fault.Invalid("", "This route takes JSON, not a form.")
	}
	body, tokens, err := compat.ParseBody(in.Body)
	if err != nil {
		return nil, err
	}
	return &Reading{Request: &dialect.Request{}, Fields: body, Body: body, Tokens: tokens, endpoint: endpoint}, nil
}

// ReadForm begins to read a request that is a multipart form.
func ReadForm(endpoint compat.Endpoint, in dialect.Incoming) (*Reading, error) {
	contentType := in.Header.Get("Content-Type")
	if !formbody.IsForm(contentType) {
		return nil, fault.Invalid("", "This route takes a form. Send it as multipart/form-data.")
	}
	form, err := formbody.Parse(contentType, in.Body)
	if err != nil {
		return nil, err
	}
	summary, err := jsonbody.Parse(form.Summary(), nil)
	if err != nil {
		return nil, err
	}
	fields := &formbody.Fields{Form: form}
	return &Reading{Request: &dialect.Request{}, Fields: fields, Body: summary, Form: fields, endpoint: endpoint}, nil
}

// Require fails for a field that is missing.
func (r *Reading) Require(field string, given bool) {
	if !given {
		r.Fail(fault.Invalid(field, "This is required."))
	}
}

// Finish gives the request, or the first failure.
func (r *Reading) Finish() (*dialect.Request, error) {
	named := r.Text("model")
	r.Endpoint = r.endpoint.Name
	r.Model = cmp.Or(named, r.DefaultModel)
	r.Require("model", r.Model != "")
	compat.ReadGatewayFields(r.Body, nil, r.Request)
	// No upstream keeps anything for the next job, so none is tied to a key.
	r.Session = ""
	if err := cmp.Or(r.Err(), r.Body.Err()); err != nil {
		return nil, err
	}
	r.Forward = func(to dialect.Target) dialect.Outgoing {
		if to.Model == named {
			return r.unchanged()
		}
		return r.withModel(to.Model)
	}
	return r.Request, nil
}

func (r *Reading) unchanged() dialect.Outgoing {
	if r.Form != nil {
		return dialect.Outgoing{Path: r.endpoint.Path, Form: r.Form.Form}
	}
	return r.endpoint.Post(r.Body.Bytes())
}

func (r *Reading) withModel(model string) dialect.Outgoing {
	if r.Form != nil {
		return dialect.Outgoing{Path: r.endpoint.Path, Form: r.Form.Form.With("model", model)}
	}
	edit := jsonbody.Edit{Name: "model", Value: jsonbody.Encode(model)}
	return dialect.Outgoing{Path: r.endpoint.Path, Body: r.Body.Edited([]jsonbody.Edit{edit})}
}
