package relay

import (
	"cmp"
	"strconv"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/relay"
)

// writeChunk is how much a client must accept within each timeout.
const writeChunk = 256 << 10

// sink is the relay.Sink of an API client.
type sink struct {
	c       *web.Context
	dialect dialect.Dialect
}

func (s *sink) Event(event sse.Event, more bool) error {
	response := s.c.Response()
	if !response.Committed {
		if len(event.Raw) == 0 {
			return nil
		}
		response.Header().Set("Content-Type", "text/event-stream; charset=utf-8")
		response.Header().Set("X-Accel-Buffering", "no")
	}
	if err := s.write(event.Raw); err != nil {
		return err
	}
	if more {
		return nil
	}
	if err := s.c.Flush(); err != nil {
		return relay.ErrCallerGone
	}
	return nil
}

func (s *sink) Whole(status int, contentType string, body []byte) error {
	response := s.c.Response()
	if response.Committed {
		// An earlier attempt's pings have begun a stream, so only an event can follow.
		return s.errorEvent(relay.FaultOfWhole(s.dialect, status, body))
	}
	response.Header().Set("Content-Type", cmp.Or(contentType, "application/json"))
	response.Header().Set("Content-Length", strconv.Itoa(len(body)))
	response.WriteHeader(status)
	return s.write(body)
}

func (s *sink) errorEvent(failure *fault.Error) error {
	writer, streams := s.dialect.(dialect.AnswerWriter)
	if !streams {
		return failure
	}
	return s.Event(writer.WriteErrorEvent(failure), false)
}

// write renews the deadline even for no data, since a flush may follow.
func (s *sink) write(data []byte) error {
	for {
		s.c.SendWithin(s.c.RelayTimeouts.Client)
		count, err := s.c.Response().Write(data[:min(len(data), writeChunk)])
		if err != nil {
			return relay.ErrCallerGone
		}
		data = data[count:]
		if len(data) == 0 {
			return nil
		}
	}
}
