package relay

import (
	"cmp"
	"errors"
	"maps"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/relay"
)

// writeChunk is how much a client must accept within each timeout.
const writeChunk = 256 << 10

// sink is the relay.Sink of an API client.
type sink struct {
	c       *web.Context
	dialect dialect.Dialect

	// mutex guards the response and the rest, since pings come from a timer.
	mutex          sync.Mutex
	upstreamHeader http.Header
	// stream and framing are nil until a stream has begun.
	stream   dialect.StreamWriter
	framing  dialect.Framing
	lastSent time.Time
	// renewedAt is when the client last got more time to accept a write.
	renewedAt time.Time
	// pings is nil while none may be sent.
	pings *time.Timer
	// sentRaw says that a reply has begun which has no way to tell of a failure.
	sentRaw bool
}

func (s *sink) KeepAlive() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.pings == nil {
		s.pings = time.AfterFunc(s.pingAfter(), s.ping)
	}
}

func (s *sink) pingAfter() time.Duration { return cmp.Or(s.c.RelayTimeouts.Ping, relay.DefaultPing) }

func (s *sink) ping() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.pings == nil {
		return
	}
	if early := s.pingAfter() - time.Since(s.lastSent); early > 0 {
		s.pings.Reset(early)
		return
	}
	// The relay learns of a caller who has gone from its own next write.
	if err := s.send(s.begin().Ping()); err == nil {
		s.pings.Reset(s.pingAfter())
	}
}

// stopPings leaves the response to the handler's goroutine alone.
func (s *sink) stopPings() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.cancelPings()
}

func (s *sink) cancelPings() {
	if s.pings != nil {
		s.pings.Stop()
		s.pings = nil
	}
}

func (s *sink) Header(header http.Header) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.upstreamHeader = header
}

func (s *sink) Event(event sse.Event, more bool) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.stream == nil && len(event.Raw) == 0 {
		return nil
	}
	s.begin().Passed(event)
	if more {
		return s.write(s.framing.Frame(event))
	}
	return s.send(event)
}

// begin starts the stream, unless it runs already.
func (s *sink) begin() dialect.StreamWriter {
	if s.stream == nil {
		// Only a dialect that has streams reads a request for one.
		s.stream = s.dialect.(dialect.Streamer).NewStream()
		s.framing = dialect.NewFraming(s.dialect, s.c.Request().URL.RawQuery)
		header := s.c.Response().Header()
		maps.Copy(header, s.upstreamHeader)
		header.Set("Content-Type", s.framing.ContentType())
		header.Set("X-Accel-Buffering", "no")
	}
	return s.stream
}

func (s *sink) ClaimWhole() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.stream == nil {
		s.cancelPings()
	}
	return s.stream == nil
}

func (s *sink) Whole(status int, body []byte) error {
	if !s.ClaimWhole() {
		// Only a refusal comes unclaimed, and only events can follow the pings.
		return relay.Refused(s.dialect.Judge(status, body))
	}
	response := s.c.Response()
	maps.Copy(response.Header(), s.upstreamHeader)
	response.Header().Set("Content-Type", "application/json")
	response.Header().Set("Content-Length", strconv.Itoa(len(body)))
	response.WriteHeader(status)
	return s.write(body)
}

// end closes a stream that has begun, with the call's error if it has one. Any other error is for the error handler.
func (s *sink) end(err error) error {
	s.stopPings()
	switch {
	case s.sentRaw:
		return s.endRaw(err)
	case s.stream == nil || errors.Is(err, relay.ErrCallerGone):
		return err
	case err != nil:
		return s.sendLast(s.stream.Fail(s.c.FaultOf(err)))
	default:
		return s.sendLast(s.stream.Close())
	}
}

// sendLast sends the events that end a stream, and what its framing puts after them.
func (s *sink) sendLast(events []sse.Event) error {
	if err := s.send(events...); err != nil {
		return err
	}
	tail, wait := s.framing.Tail()
	if len(tail) == 0 {
		return nil
	}
	time.Sleep(wait)
	return s.write(tail)
}

// send writes events and flushes them.
func (s *sink) send(events ...sse.Event) error {
	if len(events) == 0 {
		return nil
	}
	for _, event := range events {
		if err := s.write(s.framing.Frame(event)); err != nil {
			return err
		}
	}
	if err := s.c.Flush(); err != nil {
		return relay.ErrCallerGone
	}
	return nil
}

// renewDeadline is spared for the writes of a burst, since it costs more than they do.
func (s *sink) renewDeadline(now time.Time) {
	if now.Sub(s.renewedAt) > time.Millisecond {
		s.c.SendWithin(s.c.RelayTimeouts.Client)
		s.renewedAt = now
	}
}

// write renews the deadline even for no data, since a flush may follow.
func (s *sink) write(data []byte) error {
	for {
		now := time.Now()
		if len(data) > 0 {
			s.lastSent = now
		}
		s.renewDeadline(now)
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
