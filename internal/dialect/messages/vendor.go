package messages

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
)

// Kind is the kind of channel that speaks Anthropic's API.
const Kind dialect.Kind = "anthropic"

const (
	keyHeader      = "X-Api-Key"
	versionHeader  = "Anthropic-Version"
	defaultVersion = "2023-06-01"
	// tooLong is the wording at which Claude Code shortens its conversation.
	tooLong = "prompt is too long"
)

// Vendor is the dialect.Vendor of Anthropic and of the servers that follow it.
type Vendor struct{ compat.ModelList }

func (Vendor) Info() dialect.VendorInfo {
	return dialect.VendorInfo{
		Kind:        Kind,
		Name:        "Anthropic",
		Root:        compat.Root,
		ModelsQuery: "limit=1000",
	}
}

func (Vendor) ClientKey(request *http.Request) string { return request.Header.Get(keyHeader) }

func (Vendor) IsClient(header http.Header) bool { return header.Get(versionHeader) != "" }

func (Vendor) UpstreamHeader(client http.Header, key string) http.Header {
	header := compat.UpstreamHeader(client)
	header.Set(keyHeader, key)
	header.Set(versionHeader, cmp.Or(header.Get(versionHeader), defaultVersion))
	return header
}

func (Vendor) ReplyHeader(http.Header) http.Header { return nil }

func (Vendor) WriteError(failure *fault.Error) json.RawMessage {
	if body, closed := compat.ClosedRoute(failure); closed {
		return body
	}
	return errorBody(failure)
}

type apiError struct {
	Type    string `json:"type"`
	Message string `json:"message"`
}

var errorTypes = map[fault.Code]string{
	fault.CodeInvalid:         "invalid_request_error",
	fault.CodeUnauthorized:    "authentication_error",
	fault.CodePaymentRequired: "billing_error",
	fault.CodeForbidden:       "permission_error",
	fault.CodeNotFound:        "not_found_error",
	fault.CodeTooLarge:        "request_too_large",
	fault.CodeRateLimited:     "rate_limit_error",
}

func errorBody(failure *fault.Error) []byte {
	described := apiError{Type: cmp.Or(errorTypes[failure.Code], "api_error"), Message: failure.WithField()}
	if failure.TooLong && !strings.Contains(described.Message, tooLong) {
		described.Message = tooLong + ": " + described.Message
	}
	return jsonbody.Encode(compat.Envelope[apiError]{Type: "error", Error: described})
}
