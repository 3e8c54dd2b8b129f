package gemini

import (
	"bytes"
	"cmp"
	"net/url"
	"time"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
)

const (
	// blankLine ends every event. The Go SDK runs events together if a stream has both kinds of line ending.
	blankLine = "\r\n\r\n"
	// bareErrorWait lets a client read what came before, so that it gets the bare error in a read of its own.
	bareErrorWait = 50 * time.Millisecond
)

// ping is only white space. The Go SDK fails at a comment, and the one in Gemini CLI reads nothing after it.
var ping = sse.Event{Raw: []byte(blankLine)}

func (Dialect) NewStream() dialect.StreamWriter {
	return dialect.PlainStream{PingEvent: ping, ErrorEvent: errorEvent}
}

func errorEvent(failure *fault.Error) sse.Event { return sse.New("", errorBody(failure)) }

// NewFraming is for dialect.Framer.
func (Dialect) NewFraming(query string) dialect.Framing {
	values, _ := url.ParseQuery(query) // The pairs that can be read are enough.
	if cmp.Or(values.Get("alt"), values.Get("$alt")) == "sse" {
		return &eventFraming{}
	}
	return &arrayFraming{}
}

// eventFraming writes each event as one data line, which is all that Google's SDKs can read.
type eventFraming struct {
	dialect.Verbatim
	buffer []byte
	// failure is the error that the last event had.
	failure []byte
}

func (f *eventFraming) Frame(event sse.Event) []byte {
	if len(event.Data) == 0 {
		return pingFor(event)
	}
	f.buffer = append(f.buffer[:0], "data: "...)
	for line := range bytes.SplitSeq(event.Data, []byte("\n")) {
		f.buffer = append(f.buffer, line...)
	}
	f.buffer = append(f.buffer, blankLine...)
	f.failure = nil
	if bytes.Contains(event.Data, []byte(`"error"`)) && jsonbody.View(event.Data).Get("error").IsObject() {
		f.failure = bytes.Clone(event.Data)
	}
	return f.buffer
}

// Tail repeats an error outside any event, as Google sends it. The SDK in Gemini CLI sees it in no other form.
func (f *eventFraming) Tail() ([]byte, time.Duration) { return f.failure, bareErrorWait }

// pingFor gives the ping in place of a comment, and nothing for the empty event that only asks for a flush.
func pingFor(event sse.Event) []byte {
	if len(event.Raw) == 0 {
		return nil
	}
	return ping.Raw
}

// arrayFraming writes the events as the elements of one JSON array.
type arrayFraming struct {
	buffer []byte
	opened bool
}

func (*arrayFraming) ContentType() string { return "application/json" }

func (f *arrayFraming) Frame(event sse.Event) []byte {
	if len(event.Data) == 0 {
		return pingFor(event)
	}
	before := ",\r\n"
	if !f.opened {
		before = "["
	}
	f.opened = true
	f.buffer = append(append(f.buffer[:0], before...), event.Data...)
	return f.buffer
}

func (f *arrayFraming) Tail() ([]byte, time.Duration) {
	if !f.opened {
		return []byte("[]"), 0
	}
	return []byte("]"), 0
}
