package relay

import (
	"bytes"
	"errors"
	"io"
	"time"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/sse"
)

const (
	maxEventBytes = 64 << 20
	// maxOpeningBytes bounds what is held back. An opening event may repeat the request's instructions and tools.
	maxOpeningBytes = 1 << 20
)

// stream is an attempt whose upstream answers with events.
type stream struct {
	*attempt
	reader dialect.Streamer
	events *sse.Reader
	// charge is chargeSoFar, bound once, since binding it for each event would allocate.
	charge func() money.Micros
	// opening is what is held back until output follows, so that another upstream can still be tried.
	opening      []sse.Event
	openingBytes int
	// began says that the reply has begun for the caller.
	began bool
}

// stream passes events on as they come, but for the opening, and the last one, which must wait for the charge.
func (a *attempt) stream(reader dialect.Streamer) result {
	s := &stream{attempt: a, reader: reader, events: sse.NewReader(a.response.Body, maxEventBytes)}
	s.charge = a.chargeSoFar
	patience := s.relay.needs.Timeouts.Silence
	isJob := s.request.Job != nil
	if isJob {
		patience = s.patience()
		// Pings any earlier would shut out an upstream that answers in one piece.
		s.Sink.KeepAlive()
	}
	for {
		event, role, err := s.next(patience)
		switch {
		case err != nil:
			return s.brokeOff(err)
		case role == dialect.End:
			return s.ended(event)
		case role == dialect.Failure:
			return s.reportedFailure(event)
		}
		// A job is read to its end, where its usage is, whatever becomes of its caller or its hold.
		if err := s.pass(event, role); err != nil && !isJob {
			return abandoned(s.response.StatusCode, &s.meter)
		}
		if role != dialect.Output || isJob {
			continue
		}
		if limit := s.growHold(); limit != nil {
			return s.stopped(limit)
		}
	}
}

// read runs the watchdog only while it waits, so that a client that is slow does not count as a silent upstream.
func (s *stream) read(patience time.Duration) (sse.Event, error) {
	if s.events.Ready() {
		return s.events.Next()
	}
	s.watchdog.Reset(patience)
	defer s.watchdog.Stop()
	return s.events.Next()
}

// next reads and meters an event.
func (s *stream) next(patience time.Duration) (sse.Event, dialect.Role, error) {
	event, err := s.read(patience)
	event = withBareFailure(event, s.upstream)
	if errors.Is(err, io.EOF) && s.reader.IsComplete(event.Data) {
		event, err = sse.New(event.Name, bytes.ReplaceAll(event.Data, []byte("\n"), nil)), nil
	}
	if err != nil || len(event.Data) == 0 {
		return event, dialect.Ping, err
	}
	role := s.reader.MeterEvent(&s.meter, event)
	return s.eventWithoutCost(event), role, nil
}

func (s *stream) pass(event sse.Event, role dialect.Role) error {
	if s.translation != nil {
		return s.passTranslated(event, role)
	}
	switch {
	case s.isHidden(event, role):
		// What went before may still need its flush.
		event = sse.Event{}
	case s.began:
	case s.belongsToOpening(event, role):
		s.opening = append(s.opening, event.Clone())
		s.openingBytes += len(event.Raw)
		event = sse.Event{}
	case role != dialect.Ping || len(s.opening) > 0:
		if err := s.begin(); err != nil {
			return err
		}
	}
	return s.Sink.Event(event, s.events.Ready())
}

// passTranslated holds back in the same way. The upstream's pings are dropped, since the sink makes its own.
func (s *stream) passTranslated(event sse.Event, role dialect.Role) error {
	t := s.translation
	if role != dialect.Ping && role != dialect.Stray {
		t.answer.ReadEvent(event)
	}
	if !s.began {
		hasOutput := role == dialect.Output && len(t.unsent) > 0
		if !hasOutput && t.unsentBytes <= maxOpeningBytes {
			return nil
		}
		t.Outgoing = dialect.Outgoing{}
		if err := s.begin(); err != nil {
			return err
		}
	}
	return t.send(s.Sink, s.events.Ready())
}

// isHidden reports a stray, usage that the client did not ask for, and text before the reply that is no event at all.
func (s *stream) isHidden(event sse.Event, role dialect.Role) bool {
	if role == dialect.Stray || (role == dialect.UsageOnly && s.request.HidesUsage) {
		return true
	}
	isComment := bytes.HasPrefix(event.Raw, []byte(":"))
	return !s.began && len(s.opening) == 0 && event.Data == nil && !isComment
}

// belongsToOpening keeps a ping in its place behind the opening. The sink makes its own meanwhile.
func (s *stream) belongsToOpening(event sse.Event, role dialect.Role) bool {
	if s.openingBytes+len(event.Raw) > maxOpeningBytes {
		return false
	}
	return role == dialect.Opening || (role == dialect.Ping && len(s.opening) > 0)
}

// begin sends what was held back. No other upstream can be tried after it.
func (s *stream) begin() error {
	s.began = true
	s.dropBody()
	opening := s.opening
	s.opening = nil
	for _, event := range opening {
		if err := s.Sink.Event(event, true); err != nil {
			return err
		}
	}
	return nil
}
