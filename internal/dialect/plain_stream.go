package dialect

import (
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
)

// PlainStream is the StreamWriter of an API whose own events do not depend on those before them.
type PlainStream struct {
	PingEvent  sse.Event
	ErrorEvent func(failure *fault.Error) sse.Event
}

func (PlainStream) Passed(sse.Event) {}

func (s PlainStream) Ping() sse.Event { return s.PingEvent }

func (s PlainStream) Fail(failure *fault.Error) []sse.Event {
	return []sse.Event{s.ErrorEvent(failure)}
}

func (PlainStream) Close() []sse.Event { return nil }
