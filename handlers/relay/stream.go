package relay

import (
	"bytes"
	"errors"
	"io"
	"time"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/ledger"
)

const (
	maxEventBytes = 64 << 20
	// drainWait is how long the end of an upstream's body is awaited after its last event, to use the connection again.
	drainWait = 20 * time.Millisecond
)

var errBroken = fault.New(fault.CodeBadGateway, "The upstream's stream broke off before its end.")

// stream passes events on as they come. It holds back only the last one, which must wait for the charge.
func (x *exchange) stream() verdict {
	reader, status, began := sse.NewReader(x.response.Body, maxEventBytes), x.response.StatusCode, false
	for {
		x.watchdog.Reset(x.relay.Timeouts.Silence)
		event, err := reader.Next()
		if err != nil {
			if !errors.Is(err, io.EOF) || !isComplete(event) {
				return x.brokeOff(began, err)
			}
			event = sse.New(event.Name, bytes.ReplaceAll(event.Data, []byte("\n"), nil))
		}
		role := rolePing
		if len(event.Data) > 0 {
			role = x.API.readEvent(&x.meter, event, view(event.Data))
		}
		switch {
		case role == roleEnd && (began || x.meter.hasWork()):
			return x.ended(event)
		case role == roleEnd:
			return x.failed(status, "the stream was empty")
		case role == roleError:
			return x.reportedError(event, began)
		case role == roleUsage && x.streamOptions != nil, !began && event.Data == nil && !bytes.HasPrefix(event.Raw, []byte(":")):
			// The client did not ask for the first, and the second is no event at all. What went before may still need its flush.
			event = sse.Event{}
		case role != rolePing && !began:
			// There is no failover from here on, so a long prompt need not stay in memory for the length of the stream.
			began, x.body = true, nil
			x.loan.release()
		}
		// A client that is slow to read must not count as a silent upstream.
		x.watchdog.Stop()
		if x.Sink.Event(event, reader.Ready()) != nil {
			return abandoned(status, &x.meter)
		}
	}
}

// isComplete reports an event that lacks only the blank line after it.
func isComplete(event sse.Event) bool {
	return string(event.Data) == "[DONE]" || (bytes.HasSuffix(event.Data, []byte("}")) && isObject(event.Data))
}

func (x *exchange) ended(last sse.Event) verdict {
	x.watchdog.Reset(drainWait)
	_, _ = io.CopyN(io.Discard, x.response.Body, maxErrorBytes) // Only the connection is at stake.
	return verdict{status: x.response.StatusCode, meter: &x.meter, finish: func() error { return x.Sink.Event(last, false) }}
}

func (x *exchange) brokeOff(began bool, err error) verdict {
	if x.caller.Err() != nil {
		return abandoned(x.response.StatusCode, &x.meter)
	}
	result := x.failed(x.response.StatusCode, "the stream broke off: "+x.explain(err))
	if began {
		x.endWith(&result, func() error { return errBroken })
	}
	return result
}

// reportedError handles an error within a stream. Before any output it fails over, unless the request itself is at fault.
func (x *exchange) reportedError(event sse.Event, began bool) verdict {
	problem := problemIn(view(event.Data))
	result := x.failed(x.response.StatusCode, "the stream reported an error: "+messageOf(problem))
	event.Raw, event.Data = scrub(event.Raw, x.credential), scrub(event.Data, x.credential)
	pass := func() error { return x.Sink.Event(event, false) }
	switch {
	case isCallersProblem(problem):
		x.endWith(&result, pass)
		result.failure, result.ending = nil, ledger.Rejected
	case began && isAboutTheKey(problem):
		x.endWith(&result, func() error { return errBroken })
	case began:
		x.endWith(&result, pass)
	}
	return result
}

// endWith makes a failure the end of the call. It is charged if the upstream did any work.
func (x *exchange) endWith(result *verdict, finish func() error) {
	result.final, result.finish = true, finish
	if x.meter.hasWork() {
		result.ending, result.meter = ledger.Broken, &x.meter
	}
}

// problemIn finds the error in an event or a body of either API.
func problemIn(data gjson.Result) gjson.Result {
	for _, path := range []string{"error", "response.error", "0.error"} {
		if problem := data.Get(path); problem.Type != gjson.Null {
			return problem
		}
	}
	return data
}
