// Package gemini is Google's Gemini API, and its vendor.
package gemini

import (
	"bytes"
	"encoding/json"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
)

const (
	endpointName = "gemini"
	// wrapperField holds a whole request, in the second form of a call that counts tokens.
	wrapperField = "generateContentRequest"
)

// Dialect is the dialect.Conversational of Gemini.
type Dialect struct{ compat.Replies }

var _ dialect.Conversational = Dialect{}

func (Dialect) Vendor() dialect.Vendor { return Vendor{} }

func (Dialect) API() dialect.API { return dialect.API{Name: endpointName, Title: "Gemini"} }

func (Dialect) WriteError(failure *fault.Error) json.RawMessage { return errorBody(failure) }

func (Dialect) Routes() []string { return []string{routePrefix + "*", stablePrefix + "*"} }

func (Dialect) IsMadeFor(string) bool { return true }

// reading is a request that is being read.
type reading struct {
	*dialect.Request
	asked method
	body  guarded
	// wrapped is the request within one that counts tokens, if there is one.
	wrapped     *guarded
	hasEnvelope bool
}

func (Dialect) ReadRequest(in dialect.Incoming) (*dialect.Request, error) {
	model, asked, found := readPath(in.Path)
	if !found {
		return nil, fault.NotFound()
	}
	body, tokens, err := compat.ParseBody(in.Body)
	if err != nil {
		return nil, err
	}
	request := &dialect.Request{
		Endpoint: endpointName, Model: model, Free: asked == countTokens, Streams: asked == streamGenerate,
		Estimate: dialect.Tokens{Input: tokens},
	}
	r := &reading{Request: request, asked: asked, body: guard(body, body, "")}
	compat.ReadGatewayFields(body, in.Header, request)
	r.checkNames(r.body)
	r.readWrapped()
	if !r.Free {
		r.readServiceTier()
		r.readOutputLimit()
	}
	if err := body.Err(); err != nil {
		return nil, err
	}
	r.hasEnvelope = dialect.MayHaveEnvelope(body.Bytes())
	request.Forward = r.forward
	if r.Free {
		request.WriteCount = writeCount
	} else {
		request.Decode = func() (*dialect.Prompt, error) { return decode(body.Bytes(), request.Streams) }
	}
	return request, nil
}

func writeCount(tokens int64) []byte { return jsonbody.Encode(map[string]int64{"totalTokens": tokens}) }

func (r *reading) readWrapped() {
	wrapped, given := r.body.inner(wrapperField)
	if !given {
		return
	}
	if !r.Free {
		r.fail(fault.Invalid(r.body.field(wrapperField), "This field is only for counting tokens."))
	}
	r.checkNames(wrapped)
	r.wrapped = &wrapped
}

func (r *reading) fail(err error) { r.body.whole.Fail(err) }

// forward gives the upstream's name for the model wherever the body has the client's.
func (r *reading) forward(to dialect.Target) dialect.Outgoing {
	name := jsonbody.Encode(modelPrefix + strings.TrimPrefix(to.Model, modelPrefix))
	rename := jsonbody.Edit{Name: "model", Value: name}
	edits := r.unsealed(r.body, to)
	if r.body.written("model") != "" {
		edits = append(edits, rename)
	}
	if r.wrapped != nil && len(r.wrapped.names) > 0 {
		changed := bytes.Join(r.wrapped.object.Edited(append(r.unsealed(*r.wrapped, to), rename)), nil)
		edits = append(edits, jsonbody.Edit{Name: r.body.written(wrapperField), Value: changed})
	}
	outgoing := address(to.Model, r.asked)
	outgoing.Body = r.body.object.Edited(edits)
	return outgoing
}

// unsealed gives the edit of a request's history for one target, if it needs one.
func (r *reading) unsealed(request guarded, to dialect.Target) []jsonbody.Edit {
	if !r.hasEnvelope {
		return nil
	}
	contents := jsonbody.View(request.raw("contents"))
	if !contents.IsArray() {
		return nil
	}
	changed := jsonbody.ChangeItems(contents, func(turn gjson.Result) string { return unseal(turn, to) })
	return []jsonbody.Edit{{Name: request.written("contents"), Value: []byte(changed)}}
}
