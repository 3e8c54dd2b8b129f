// Package dialect is what the relay may ask of an AI API. The packages below it know the field names;
// the relay knows none. Package known lists them.
package dialect

import (
	"encoding/json"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
)

// Dialect is one API. It holds no state, so one value serves every call.
//
// Its two sides share only this package's neutral types, so the relay never needs both from the same dialect.
// Bytes that a method is given may be used again once it returns.
type Dialect interface {
	API() API
	Vendor() Vendor
	ClientSide
	UpstreamSide
}

// ClientSide faces those who call Stile.
type ClientSide interface {
	// Routes lists the paths at which Stile takes the API's posts, the main one first. A final * matches the rest.
	Routes() []string
	// ReadRequest checks a client's request, and finds what the relay must know of it. A refusal is a fault.
	ReadRequest(in Incoming) (*Request, error)
	// WriteError gives the body of a refusal, which is the vendor's unless this API's clients expect another.
	WriteError(failure *fault.Error) json.RawMessage
}

// UpstreamSide faces a channel.
type UpstreamSide interface {
	// IsMadeFor reports, by its name, a model that is best called through this API.
	// Where Stile makes a call itself and no dialect of the vendor says so, it takes the first.
	IsMadeFor(model string) bool
	// WriteRequest puts a prompt as a client of this API would, and adds to its LeftOut. A refusal is a fault.
	// The speakers take turns, results follow their calls in order, and the tools are plain functions.
	WriteRequest(prompt *Prompt, to Target) (Outgoing, error)
	// MeterReply counts a reply that is not streamed. The body is a JSON object.
	MeterReply(meter *Meter, body []byte)
	// ReportsError tells a body that is a failure although its status is not.
	ReportsError(body []byte) bool
	// IsOwnError tells a failure in this API's own shape, which its clients can read, from a gateway's.
	IsOwnError(body []byte) bool
	// Judge says whose fault a failure is. For one within a stream, it gets the stream's status and the event's data.
	Judge(status int, body []byte) Problem
}

// Streamer is a dialect whose replies may come as events.
type Streamer interface {
	// NewStream begins one client's stream, translated or not.
	NewStream() StreamWriter
	// MeterEvent counts one event of an upstream's stream, and says what it means. The event has data.
	MeterEvent(meter *Meter, event sse.Event) Role
	// IsComplete reports that the data with which a stream stopped lacks only the blank line after it.
	IsComplete(data []byte) bool
}

// Conversational is a dialect whose models answer in text, whole or as a stream.
// The clients of each can be served by the upstreams of any other.
type Conversational interface {
	Dialect
	Streamer

	// NewWriter and WriteReply put a translated answer for a client.
	NewWriter(heading Heading, emit func(event sse.Event)) AnswerWriter
	WriteReply(reply *Reply) json.RawMessage

	// NewReader decodes one answer. Calls that pass through are only metered.
	NewReader(emit Emit) AnswerReader
}

// API names a dialect.
type API struct {
	// Name is stored in channels and events, and Title is how pages call it.
	Name, Title string
}

// StreamWriter makes the events that Stile adds to a client's stream.
type StreamWriter interface {
	// Passed sees each of the upstream's events that goes to the client.
	Passed(event sse.Event)
	// Ping gives an event that clients ignore.
	Ping() sse.Event
	// Fail gives the events that end the stream with a failure.
	Fail(failure *fault.Error) []sse.Event
	// Close gives what the client still needs after the upstream's last event.
	Close() []sse.Event
}

// Role is what an event of a stream means to the relay.
type Role int

// The roles.
const (
	// Output is a part of the reply. Once one has gone to the client, no other upstream is tried.
	Output Role = iota
	// Opening begins a reply or a part of one, and has no output. It is held back until output follows.
	Opening
	// Ping keeps a connection open and belongs to no reply, so a failover may follow it.
	Ping
	// UsageOnly has nothing but usage.
	UsageOnly
	// Stray is no part of the API, and would mislead its clients.
	Stray
	// End is the last event, which waits until the charge is durable.
	End
	// Failure is for Judge.
	Failure
)

// Blame says whose fault a failure is. The relay acts on it for a failing status, and for a failure within a stream.
type Blame int

// Who can be at fault. All but the request fail over.
const (
	// BlameUpstream tries other channels before more keys of this one.
	BlameUpstream Blame = iota
	// BlameKey is about the key or its account. Its message may quote them, so the client never sees it.
	BlameKey
	// BlameModel and BlameRoute leave the key's other models and routes alone.
	BlameModel
	BlameRoute
	// BlameModelAtRoute is for a model that the upstream serves only through another of its APIs.
	BlameModelAtRoute
	// BlameRequest is passed on as it came, since clients recover by its wording. It counts against no channel.
	BlameRequest
)

// Problem is an upstream's failure.
type Problem struct {
	Blame Blame
	// Message is the upstream's own, and may hold a key.
	Message string
	// Foreign says that the request has sealed state which this account cannot read.
	Foreign bool
	// TooLong says that the prompt does not fit the model's context.
	TooLong bool
	// RetryAfter is the wait that the body asks for, or zero.
	RetryAfter time.Duration
}
