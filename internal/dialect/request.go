package dialect

import (
	"net/http"

	"github.com/stile-console/stile/internal/dialect/formbody"
)

// DefaultOutputLimit stands in for the output limit of a request that names none.
const DefaultOutputLimit = 4096

// SessionHeader may name a session in any dialect.
const SessionHeader = "X-Session-Id"

// Incoming is a request as a client sends it.
type Incoming struct {
	Path   string
	Query  string
	Header http.Header
	Body   []byte
}

// Outgoing is a request as it goes to an upstream.
type Outgoing struct {
	// Path follows the channel's root.
	Path  string
	Query string
	// Body is in pieces, so that a long prompt is never copied.
	Body [][]byte
	// Form stands in for Body in a request that uploads files.
	Form *formbody.Form
}

// Request is what the relay must know of a client's request.
type Request struct {
	// Endpoint is stored in the call's event.
	Endpoint string
	// Free calls are passed on and never booked.
	Free    bool
	Model   string
	Streams bool
	// Estimate is the input as far as it can be told, and the most output that the request allows.
	Estimate Tokens
	// Expected is the most that the request allows of what is priced apart from plain tokens.
	Expected Details
	// Job is nil for a call that is counted in tokens alone.
	Job *Job
	// Session is the same for the calls of one conversation, and may be empty.
	Session string
	// Agent tells apart the conversations of one session, and may be empty.
	Agent string
	// Sealed says what the request has to do with state that only the account that made it can read.
	Sealed Sealing
	// OtherModels are those that the body names beside Model.
	OtherModels []Named
	// Services are the service tiers and regions that the request asks for, other than the standard.
	Services []Service
	// SearchField is where the request asks for a search that its reply may not count. It is empty for none.
	SearchField string
	// PaidTools are those whose use shows in no usage, so that no price can cover them.
	PaidTools []Named
	// PreviousID names a reply that the upstream keeps, which this call continues. PreviousField is where it was given.
	PreviousID, PreviousField string
	// Stores says that the upstream will keep this call's reply.
	Stores bool
	// HidesUsage says that the upstream is asked for a UsageOnly event which the client did not ask for.
	HidesUsage bool
	// Forward gives the request, undecoded, for an upstream of the same dialect.
	Forward func(to Target) Outgoing
	// Decode gives the request for an upstream of another dialect. It is nil at a route that only passes through.
	// The prompt's texts may lie within the body.
	Decode func() (*Prompt, error)
	// WriteCount is set at a route that counts tokens, and gives its answer for an estimate.
	WriteCount func(tokens int64) []byte
}

// Named is a value, and the field of the request in which it stands.
type Named struct{ Field, Value string }

// Sealing is how a request is tied to an upstream's account by encrypted state, such as reasoning.
type Sealing int

// The sealings.
const (
	Unsealed Sealing = iota
	AsksForSealed
	CarriesSealed
)

// Generates reports a request that has output.
func (r *Request) Generates() bool { return r.Estimate.Output > 0 }
