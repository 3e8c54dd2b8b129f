package relay

import (
	"bytes"
	"errors"
	"io"
	"time"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/ledger"
)

const (
	maxEventBytes = 64 << 20
	// drainWait is how long the end of a body is awaited after its last event, to use the connection again.
	drainWait = 20 * time.Millisecond
)

var errBroken = fault.New(fault.CodeBadGateway, "The upstream's stream broke off before its end.")

// stream is an attempt whose upstream answers with events.
type stream struct {
	*attempt
	reader dialect.AnswerReader
	events *sse.Reader
	// began says that output has gone to the caller, so that no other upstream can be tried.
	began bool
}

// stream passes events on as they come. It holds back only the last one, which must wait for the charge.
func (a *attempt) stream(reader dialect.AnswerReader) result {
	s := &stream{attempt: a, reader: reader, events: sse.NewReader(a.response.Body, maxEventBytes)}
	for {
		event, err := s.next()
		if err != nil {
			return s.brokeOff(err)
		}
		role := dialect.Ping
		if len(event.Data) > 0 {
			role = s.reader.MeterEvent(&s.meter, event)
		}
		switch {
		case role == dialect.End:
			return s.ended(event)
		case role == dialect.Failure:
			return s.reportedFailure(event)
		case s.isWithheld(event, role):
			// What went before may still need its flush.
			event = sse.Event{}
		case role != dialect.Ping && !s.began:
			s.began = true
			s.dropBody()
		}
		if err := s.Sink.Event(event, s.events.Ready()); err != nil {
			return abandoned(s.response.StatusCode, &s.meter)
		}
	}
}

// next runs the watchdog only while it reads, so that a client that is slow does not count as a silent upstream.
func (s *stream) next() (sse.Event, error) {
	s.watchdog.Reset(s.relay.needs.Timeouts.Silence)
	event, err := s.events.Next()
	s.watchdog.Stop()
	if errors.Is(err, io.EOF) && s.reader.IsComplete(event.Data) {
		return sse.New(event.Name, bytes.ReplaceAll(event.Data, []byte("\n"), nil)), nil
	}
	return event, err
}

// isWithheld reports usage that the client did not ask for, and text before the reply that is no event at all.
func (s *stream) isWithheld(event sse.Event, role dialect.Role) bool {
	if role == dialect.UsageOnly && s.request.HidesUsage {
		return true
	}
	isComment := bytes.HasPrefix(event.Raw, []byte(":"))
	return !s.began && event.Data == nil && !isComment
}

func (s *stream) ended(last sse.Event) result {
	if !s.began && !s.meter.HasWork() {
		return s.failed(s.response.StatusCode, "the stream was empty")
	}
	s.watchdog.Reset(drainWait)
	_, _ = io.CopyN(io.Discard, s.response.Body, maxErrorBytes) // Only the connection is at stake.
	return result{status: s.response.StatusCode, meter: &s.meter, finish: s.sendLast(last)}
}

func (s *stream) brokeOff(err error) result {
	if s.caller.Err() != nil {
		return abandoned(s.response.StatusCode, &s.meter)
	}
	tried := s.failed(s.response.StatusCode, "the stream broke off: "+s.explain(err))
	if !s.began {
		return tried
	}
	return s.endCall(tried, tellBroken)
}

// reportedFailure handles an error within a stream. Before any output it fails over, unless the request is at fault.
func (s *stream) reportedFailure(event sse.Event) result {
	problem := s.upstream.Judge(s.response.StatusCode, event.Data)
	tried := s.failed(s.response.StatusCode, "the stream reported an error: "+problem.Message)
	event.Raw = scrub(event.Raw, s.credential)
	event.Data = scrub(event.Data, s.credential)
	switch {
	case problem.Blame == dialect.BlameRequest:
		tried = s.endCall(tried, s.sendLast(event))
		tried.ending = ledger.Rejected
		tried.failure = nil
		return tried
	case !s.began:
		return tried
	case problem.Blame == dialect.BlameKey:
		return s.endCall(tried, tellBroken)
	default:
		return s.endCall(tried, s.sendLast(event))
	}
}

// endCall makes a failed attempt the last. It is charged if the upstream did any work.
func (s *stream) endCall(tried result, finish func() error) result {
	tried.finish = finish
	if s.meter.HasWork() {
		tried.ending = ledger.Broken
		tried.meter = &s.meter
	}
	return tried
}

func (s *stream) sendLast(event sse.Event) func() error {
	return func() error { return s.Sink.Event(event, false) }
}

func tellBroken() error { return errBroken }
