package relay

import (
	"io"
	"time"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/ledger"
)

const (
	// drainWait is how long the end of a body is awaited after its last event, to use the connection again.
	drainWait = 20 * time.Millisecond
	// After a failure or an unmarked end, a few more events may follow with the usage or the failure's details.
	afterEndWait   = 500 * time.Millisecond
	afterEndEvents = 4
)

var errBroken = fault.New(fault.CodeBadGateway, "The upstream's stream broke off before its end.")

func (s *stream) ended(last sse.Event) result {
	if !s.began && !s.meter.HasWork() && s.meter.ResponseID == "" {
		return s.failed(s.response.StatusCode, "the stream was empty")
	}
	events := []sse.Event{last}
	if s.meter.MayTrail {
		events = s.withTrailing(last)
	}
	s.watchdog.Reset(drainWait)
	_, _ = io.CopyN(io.Discard, s.response.Body, maxErrorBytes) // Only the connection is at stake.
	if s.request.Job != nil && !s.canPrice(s.reported()) {
		return s.withheld()
	}
	if s.translation == nil {
		return result{status: s.response.StatusCode, meter: &s.meter, finish: s.sendLast(events...)}
	}
	for _, event := range events {
		s.translation.answer.ReadEvent(event)
	}
	return s.answered()
}

// withTrailing meters what little comes after the last event, and gives it all.
func (s *stream) withTrailing(last sse.Event) []sse.Event {
	events := []sse.Event{last.Clone()}
	for range afterEndEvents {
		event, role, err := s.next(afterEndWait)
		if err != nil || role == dialect.Failure {
			break
		}
		if role != dialect.Ping && role != dialect.Stray {
			events = append(events, event.Clone())
		}
	}
	return events
}

func (s *stream) brokeOff(err error) result {
	if s.caller.Err() != nil {
		return abandoned(s.response.StatusCode, &s.meter)
	}
	if s.meter.Closing != nil {
		return s.ended(*s.meter.Closing)
	}
	tried := s.failed(s.response.StatusCode, "the stream broke off: "+s.explain(err))
	if !s.began {
		return tried
	}
	return s.endCall(tried, tell(errBroken))
}

// stopped ends a stream whose output no payer covers any longer.
func (s *stream) stopped(limit *fault.Error) result {
	return result{status: s.response.StatusCode, ending: ledger.Stopped, meter: &s.meter, finish: tell(limit)}
}

// reportedFailure handles an error within a stream. Before any output it fails over, unless the request is at fault.
func (s *stream) reportedFailure(event sse.Event) result {
	problem := s.upstream.Judge(s.response.StatusCode, event.Data)
	tried := s.failed(s.response.StatusCode, "the stream reported an error: "+problem.Message)
	tried.failure.Blame = problem.Blame
	tried.failure.RetryAfter = problem.RetryAfter
	if !s.began && problem.Blame != dialect.BlameRequest {
		return tried
	}
	failures := s.withFollowingFailures(event)
	if problem.Blame == dialect.BlameKey {
		return s.endCall(tried, tell(errBroken))
	}
	finish := s.sendLast(failures...)
	if s.translation != nil {
		finish = tell(s.retold(problem))
	}
	tried = s.endCall(tried, finish)
	if problem.Blame == dialect.BlameRequest {
		tried.reject(problem)
		if !s.began && !s.meter.HasOutput {
			tried.meter = nil
		}
	}
	return tried
}

// withFollowingFailures meters what little comes after a failure, and gives all the failures, scrubbed.
func (s *stream) withFollowingFailures(first sse.Event) []sse.Event {
	failures := []sse.Event{s.scrubbed(first)}
	for range afterEndEvents {
		event, role, err := s.next(afterEndWait)
		if err != nil || role == dialect.End {
			break
		}
		if role == dialect.Failure {
			failures = append(failures, s.scrubbed(event))
		}
	}
	return failures
}

func (s *stream) scrubbed(event sse.Event) sse.Event {
	upstream := s.credential.Upstream
	return sse.Event{Name: event.Name, Raw: upstream.Redact(event.Raw), Data: upstream.Redact(event.Data)}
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

func (s *stream) sendLast(events ...sse.Event) func() error {
	return func() error {
		if err := s.begin(); err != nil {
			return err
		}
		for i, event := range events {
			if err := s.Sink.Event(event, i < len(events)-1); err != nil {
				return err
			}
		}
		return nil
	}
}

func tell(failure *fault.Error) func() error { return func() error { return failure } }
