package responses

import (
	"encoding/json"

	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/dialect/openai"
	"github.com/stile-console/stile/internal/fault"
)

// limitError makes Codex stop and show the time. On any other 429 it waits, and shows nothing.
type limitError struct {
	compat.Error
	ResetsAt int64 `json:"resets_at"`
}

func (d Dialect) WriteError(failure *fault.Error) json.RawMessage {
	if failure.LiftsAt.IsZero() {
		return d.Vendor().WriteError(failure)
	}
	described := limitError{Error: openai.ErrorOf(failure), ResetsAt: failure.LiftsAt.Unix()}
	described.Type = "usage_limit_reached"
	return jsonbody.Encode(compat.Envelope[limitError]{Error: described})
}
