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
	// After a failure, a few more events may follow with the usage and the failure's details.
	afterFailureWait   = 500 * time.Millisecond
	afterFailureEvents = 4
)

var errBroken = fault.New(fault.CodeBadGateway, "The upstream's stream broke off before its end.")

func (s *stream) ended(last sse.Event) result {
	if !s.began && !s.meter.HasWork() && s.meter.ResponseID == "" {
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
	if !s.began && problem.Blame != dialect.BlameRequest {
		return tried
	}
	failures := s.withFollowingFailures(event)
	if problem.Blame == dialect.BlameKey {
		return s.endCall(tried, tell(errBroken))
	}
	tried = s.endCall(tried, s.sendLast(failures...))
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
	for range afterFailureEvents {
		event, role, err := s.next(afterFailureWait)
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
