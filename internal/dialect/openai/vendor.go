// Package openai holds what OpenAI's dialects share: the vendor and its errors.
package openai

import (
	"cmp"
	"encoding/json"
	"net/http"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
)

// Kind is the kind of channel that speaks OpenAI's APIs.
const Kind dialect.Kind = "openai"

// Vendor is the dialect.Vendor of OpenAI and of the servers that follow it.
type Vendor struct{ compat.ModelList }

func (Vendor) Info() dialect.VendorInfo {
	return dialect.VendorInfo{
		Kind: Kind,
		Name: "OpenAI",
		Root: compat.Root,
	}
}

// ClientKey finds none, since these clients send a bearer token.
func (Vendor) ClientKey(*http.Request) string { return "" }

// IsClient recognises none, since these clients send no header that others do not.
func (Vendor) IsClient(http.Header) bool { return false }

func (Vendor) UpstreamHeader(client http.Header, key string) http.Header {
	header := compat.UpstreamHeader(client)
	header.Set("Authorization", "Bearer "+key)
	return header
}

// replyHeaders are read by Codex. The upstream's others describe root's account.
var replyHeaders = []string{"X-Codex-Turn-State", "X-Reasoning-Included"}

func (Vendor) ReplyHeader(upstream http.Header) http.Header {
	var kept http.Header
	for _, name := range replyHeaders {
		values, given := upstream[name]
		if !given {
			continue
		}
		if kept == nil {
			kept = http.Header{}
		}
		kept[name] = values
	}
	return kept
}

func (Vendor) WriteError(failure *fault.Error) json.RawMessage {
	if body, closed := compat.ClosedRoute(failure); closed {
		return body
	}
	return ErrorBody(failure)
}

var errorsByCode = map[fault.Code]compat.Error{
	fault.CodeInvalid:         {Type: "invalid_request_error", Code: "invalid_request"},
	fault.CodeUnauthorized:    {Type: "invalid_request_error", Code: "invalid_api_key"},
	fault.CodePaymentRequired: {Type: "insufficient_quota", Code: "insufficient_quota"},
	fault.CodeForbidden:       {Type: "permission_error", Code: "forbidden"},
	fault.CodeNotFound:        {Type: "invalid_request_error", Code: "model_not_found"},
	fault.CodeTooLarge:        {Type: "invalid_request_error", Code: "too_large"},
	fault.CodeRateLimited:     {Type: "rate_limit_error", Code: "rate_limit_exceeded"},
}

// ErrorOf names a fault in OpenAI's words.
func ErrorOf(failure *fault.Error) compat.Error {
	described := cmp.Or(errorsByCode[failure.Code], compat.Error{Type: "server_error", Code: string(failure.Code)})
	described.Message = failure.WithField()
	if failure.TooLong {
		described.Code = "context_length_exceeded"
	}
	if failure.Field != "" {
		described.Param = &failure.Field
	}
	return described
}

// Ping is a comment, since these APIs have no event that every client ignores.
var Ping = sse.Event{Raw: []byte(": ping\n\n")}

// ErrorBody gives a fault in its envelope.
func ErrorBody(failure *fault.Error) []byte {
	return jsonbody.Encode(compat.Envelope[compat.Error]{Error: ErrorOf(failure)})
}
