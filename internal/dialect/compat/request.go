// Package compat holds what OpenAI's and Anthropic's APIs have in common. Servers that offer both honour either's
// fields on any route, so the guards and the estimates read them all. A dialect of another shape does without it.
package compat

import (
	"bytes"
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
)

const (
	// Root begins the routes of both vendors.
	Root = "/v1"
	// attachmentBytes stands in for an image or a file, whose size in base64 says little about its cost.
	attachmentBytes = 1600 * dialect.BytesPerToken
)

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
	body, err := jsonbody.Parse(in.Body, func(name, text []byte) {
		if isAttachment(name, text) {
			notText += max(len(text)-attachmentBytes, 0)
		}
	})
	if err != nil {
		return nil, err
	}
	request := &dialect.Request{Endpoint: e.Name, Free: e.Free, Model: body.Text("model")}
	if request.Model == "" {
		body.Fail(fault.Invalid("model", "This is required."))
	}
	request.Session = sessionOf(body, in.Header)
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

// isAttachment tells base64 from text.
func isAttachment(name, text []byte) bool {
	switch string(name) {
	case "url", "image_url", "data", "file_data":
		return bytes.IndexByte(text, ' ') < 0
	default:
		return false
	}
}

const plainSessionHeader = "X-Session-Id"

// sessionHeaders may name a session; the first one found counts.
var sessionHeaders = []string{"X-Claude-Code-Session-Id", "Session-Id", "Session_id", plainSessionHeader}

func sessionOf(body *jsonbody.Object, header http.Header) string {
	session := cmp.Or(body.Value("prompt_cache_key").Str, body.Value("metadata").Get("user_id").Str)
	for _, name := range sessionHeaders {
		session = cmp.Or(session, header.Get(name))
	}
	return session
}

// UpstreamHeader keeps the client's headers that go upstream.
// Credentials, cookies, encodings and the caller's address do not.
func UpstreamHeader(client http.Header) http.Header {
	header := make(http.Header, 8)
	for name, values := range client {
		if isForwarded(name) {
			header[name] = values
		}
	}
	header.Set("Content-Type", "application/json")
	return header
}

func isForwarded(name string) bool {
	switch name {
	case "Accept", "User-Agent", "Openai-Beta", "Originator", "X-App":
		return true
	default:
		return slices.Contains(sessionHeaders, name) || strings.HasPrefix(name, "Anthropic-") ||
			strings.HasPrefix(name, "X-Stainless-") || strings.HasPrefix(name, "X-Codex-")
	}
}
