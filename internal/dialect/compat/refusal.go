package compat

import (
	"encoding/json"

	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
)

// Envelope wraps an error.
type Envelope[E any] struct {
	Type  string `json:"type,omitempty"`
	Error E      `json:"error"`
}

// Error is a failure in OpenAI's shape, which has every field of Anthropic's.
type Error struct {
	Message string  `json:"message"`
	Type    string  `json:"type"`
	Param   *string `json:"param"`
	Code    string  `json:"code"`
}

// ClosedRoute gives the refusal of a route that is unknown, switched off or down for maintenance, and false for any
// other failure. A closed route must answer as an unknown path does, so this one shape serves both vendors.
func ClosedRoute(failure *fault.Error) (json.RawMessage, bool) {
	described := Error{Message: failure.Error(), Code: string(failure.Code)}
	switch {
	case failure.Code == fault.CodeMaintenance:
		described.Type = "api_error"
	case failure.Code == fault.CodeNotFound && failure.Field == "":
		described.Type = "not_found_error"
	default:
		return nil, false
	}
	return jsonbody.Encode(Envelope[Error]{Type: "error", Error: described}), true
}
