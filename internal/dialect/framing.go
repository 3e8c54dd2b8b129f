package dialect

import (
	"time"

	"github.com/stile-console/stile/internal/sse"
)

// Framer is a dialect whose clients cannot take a stream's events in the bytes in which they came.
type Framer interface {
	// NewFraming begins one client's stream, in the form that the query of its request asks for.
	NewFraming(query string) Framing
}

// Framing turns the events of one stream into the bytes that its client gets.
type Framing interface {
	ContentType() string
	// Frame gives the bytes of an event. They are valid until the next call.
	Frame(event sse.Event) []byte
	// Tail gives what follows the last event, and how long to wait before sending it.
	Tail() (data []byte, wait time.Duration)
}

// NewFraming gives a dialect's own framing, or else the one that changes nothing.
func NewFraming(d Dialect, query string) Framing {
	if framer, frames := d.(Framer); frames {
		return framer.NewFraming(query)
	}
	return Verbatim{}
}

// Verbatim is the Framing of plain server-sent events.
type Verbatim struct{}

func (Verbatim) ContentType() string { return "text/event-stream; charset=utf-8" }

func (Verbatim) Frame(event sse.Event) []byte { return event.Raw }

func (Verbatim) Tail() ([]byte, time.Duration) { return nil, 0 }
