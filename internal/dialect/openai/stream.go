package openai

import (
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
)

// PlainStream is the stream of the APIs whose failure is one event with no name.
var PlainStream = dialect.PlainStream{
	PingEvent:  Ping,
	ErrorEvent: func(failure *fault.Error) sse.Event { return sse.New("", ErrorBody(failure)) },
}
