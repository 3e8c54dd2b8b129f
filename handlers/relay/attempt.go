package relay

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptrace"
	"strings"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

const (
	// maxReplyBytes has room for the largest batch of embeddings.
	maxReplyBytes = 256 << 20
	maxErrorBytes = 1 << 20
)

var (
	errSilent  = errors.New("the upstream went silent")
	errNotJSON = errors.New("the reply is not JSON; check the base URL")
)

// exchange is one attempt once the upstream has begun to answer.
type exchange struct {
	*flight
	// caller ends when the caller hangs up, and watched also when the watchdog fires.
	caller, watched context.Context
	watchdog        *time.Timer
	credential      *channel.Credential
	response        *http.Response
	meter           meter
}

func (f *flight) attempt(ctx context.Context, credential *channel.Credential) verdict {
	patience := f.relay.Timeouts.Reply
	if f.streams || !f.API.generates {
		patience = f.relay.Timeouts.Silence
	}
	var connected atomic.Bool
	watched, cancel := context.WithCancelCause(httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected.Store(true) }}))
	defer cancel(nil)
	x := &exchange{flight: f, caller: ctx, watched: watched, credential: credential, watchdog: time.AfterFunc(patience, func() { cancel(errSilent) })}
	defer x.watchdog.Stop()
	response, err := f.relay.transport.RoundTrip(f.upstreamRequest(watched, credential))
	switch {
	case err == nil:
	case ctx.Err() != nil && connected.Load():
		return abandoned(0, &x.meter)
	case ctx.Err() != nil:
		return abandoned(0, nil)
	default:
		result := x.failed(0, x.explain(err))
		result.failure.Unreachable = !connected.Load()
		return result
	}
	defer response.Body.Close()
	x.response = response
	contentType := response.Header.Get("Content-Type")
	switch {
	case response.StatusCode/100 != 2:
		return x.refusal()
	case f.API.readEvent != nil && (strings.Contains(contentType, "event-stream") || (f.streams && !strings.Contains(contentType, "json"))):
		return x.stream()
	default:
		return x.whole()
	}
}

func (x *exchange) explain(err error) string {
	if errors.Is(context.Cause(x.watched), errSilent) {
		err = errSilent
	}
	return err.Error()
}

func (x *exchange) failed(status int, reason string) verdict {
	return verdict{status: status, ending: ledger.Failed, failure: &channel.Failure{Reason: safeReason(reason, x.credential)}}
}

// refusal fails over, unless the upstream found fault with the request itself. Clients recover from that by its wording, so it is passed on.
func (x *exchange) refusal() verdict {
	status := x.response.StatusCode
	x.watchdog.Reset(min(x.relay.Timeouts.Silence, refusalWait))
	body, _ := readAll(x.response.Body, x.response.ContentLength, maxErrorBytes) // The status says enough.
	if isCallersStatus(status) {
		body, contentType := scrub(body, x.credential), x.response.Header.Get("Content-Type")
		return verdict{status: status, ending: ledger.Rejected, finish: func() error { return x.Sink.Whole(status, contentType, body) }}
	}
	result := x.failed(status, describeStatus(status, body))
	result.failure.RetryAfter = retryAfter(x.response.Header, time.Now())
	return result
}

func (x *exchange) whole() verdict {
	status := x.response.StatusCode
	body, err := readAll(x.response.Body, x.response.ContentLength, maxReplyBytes)
	if err != nil && x.caller.Err() != nil {
		return abandoned(status, &x.meter)
	} else if err != nil {
		return x.failed(status, "the reply broke off: "+x.explain(err))
	}
	if !isObject(body) {
		return x.failed(status, errNotJSON.Error())
	}
	reply, ending := view(body), ledger.Answered
	x.API.readReply(&x.meter, reply)
	if hasError(reply) {
		if !x.meter.hasInput && x.meter.generated == 0 {
			return x.failed(status, describeStatus(status, body))
		}
		body, ending = scrub(body, x.credential), ledger.Broken
	}
	return verdict{status: status, ending: ending, meter: &x.meter, finish: func() error { return x.Sink.Whole(status, "application/json", body) }}
}

// view reads JSON in place. What is kept of the result must be cloned, since a stream's buffer is used again.
func view(data []byte) gjson.Result {
	return gjson.Parse(unsafe.String(unsafe.SliceData(data), len(data)))
}
