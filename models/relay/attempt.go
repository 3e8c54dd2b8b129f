package relay

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptrace"
	"strings"
	"sync/atomic"
	"time"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/payload"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

const (
	// maxReplyBytes has room for the largest batch of embeddings.
	maxReplyBytes = 256 << 20
	maxErrorBytes = 1 << 20
	refusalWait   = 10 * time.Second
)

var (
	errSilent  = errors.New("the upstream went silent")
	errNotJSON = errors.New("the reply is not JSON; check the base URL")
	errTooLate = errors.New("the reply is not a stream, and came after the caller's had begun")
)

// attempt is one try of a call at one key of one channel.
type attempt struct {
	*runningCall
	credential *channel.Credential
	target     dialect.Target
	// upstream reads what the channel answers. For a call that passes through it is the caller's own dialect,
	// and translation is nil.
	upstream    dialect.UpstreamSide
	translation *translation
	// caller ends when the caller hangs up, and watched also when the watchdog fires.
	caller, watched context.Context
	watchdog        *time.Timer
	connected       atomic.Bool
	response        *http.Response
	meter           dialect.Meter
}

func (c *runningCall) attempt(ctx context.Context, pick channel.Pick, translated *translation) result {
	started := time.Now()
	a := &attempt{runningCall: c, credential: pick.Credential, target: c.targetOf(pick), upstream: c.Dialect, caller: ctx}
	if translated != nil {
		a.upstream = pick.Via
		a.translation = translated
	}
	trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { a.connected.Store(true) }}
	watched, cancel := context.WithCancelCause(httptrace.WithClientTrace(ctx, trace))
	defer cancel(nil)
	a.watched = watched
	a.watchdog = time.AfterFunc(c.patience(), func() { cancel(errSilent) })
	defer a.watchdog.Stop()

	tried := a.run()
	tried.key = pick.Ref
	tried.channel = &pick.Upstream.Channel
	if tried.meter != nil {
		tried.usage, tried.estimated = a.usage()
	} else if a.meter.ReportedCost != nil {
		c.wasted += *a.meter.ReportedCost
	} else {
		c.wastedUnknown = c.wastedUnknown || tried.wasBilled
	}
	if c.request.Job != nil {
		tried.narrowBlame()
	}
	tried.translation = a.translationRecord()
	tried.took = time.Since(started)
	if !tried.endsCall() {
		c.Sink.Header(nil)
	}
	return tried
}

func (c *runningCall) patience() time.Duration {
	if c.isSlowJob() || (c.request.Generates() && !c.request.Streams) {
		return c.relay.needs.Timeouts.wholeReply()
	}
	return c.relay.needs.Timeouts.Silence
}

func (a *attempt) run() result {
	response, err := a.send()
	if err != nil {
		return a.unanswered(err)
	}
	defer response.Body.Close()
	a.response = response
	if !isSuccess(response.StatusCode) {
		return a.refusal()
	}
	if a.translation == nil {
		a.Sink.Header(a.credential.Upstream.Vendor.ReplyHeader(response.Header))
	}
	if reader, streams := a.upstream.(dialect.Streamer); streams && a.isStream() {
		return a.stream(reader)
	}
	if job := a.request.Job; job != nil && job.RawType != nil {
		return a.raw()
	}
	return a.whole(response.Body)
}

func (a *attempt) isStream() bool {
	contentType := a.response.Header.Get("Content-Type")
	isLabelled := strings.Contains(contentType, "event-stream")
	if a.request.Job != nil {
		// Many upstreams of a job ignore the wish for a stream, and answer with audio or text.
		return isLabelled
	}
	return a.request.Generates() && (isLabelled || (a.request.Streams && !strings.Contains(contentType, "json")))
}

func (a *attempt) unanswered(err error) result {
	switch {
	case a.caller.Err() != nil && a.connected.Load():
		// The upstream may have begun its work, so the input is charged.
		return abandoned(ledger.NoReply, &a.meter)
	case a.caller.Err() != nil:
		return abandoned(ledger.NoReply, nil)
	}
	tried := a.failed(ledger.NoReply, a.explain(err))
	tried.failure.Unreachable = !a.connected.Load()
	return tried
}

// refusal fails over, unless the upstream found fault with the request itself.
func (a *attempt) refusal() result {
	status := a.response.StatusCode
	a.watchdog.Reset(min(a.relay.needs.Timeouts.Silence, refusalWait))
	body, _ := payload.ReadAll(a.response.Body, a.response.ContentLength, maxErrorBytes) // The status says enough.
	return a.judged(a.upstream.Judge(status, body), body)
}

// judged acts on the failure that a whole body reports.
func (a *attempt) judged(problem dialect.Problem, body []byte) result {
	status := a.response.StatusCode
	tried := a.failed(status, describe(status, problem))
	tried.failure.Blame = problem.Blame
	tried.failure.RetryAfter = max(retryAfter(a.response.Header, time.Now()), problem.RetryAfter)
	if problem.Blame != dialect.BlameRequest {
		return tried
	}
	tried.reject(problem)
	tried.finish = a.sendRejection(problem, a.credential.Upstream.Redact(a.bodyWithoutCost(body, noCharge)))
	return tried
}

// sendRejection passes on the upstream's words, with a status and in a shape that make clients show them.
func (a *attempt) sendRejection(problem dialect.Problem, body []byte) func() error {
	if a.translation != nil {
		return tell(a.retold(problem))
	}
	status := a.response.StatusCode
	if status/100 != 4 {
		status = http.StatusBadRequest
	}
	if !a.upstream.IsOwnError(body) {
		problem.Message = safeReason(problem.Message, a.credential)
		body = a.Dialect.WriteError(Refused(problem))
	}
	return func() error { return a.Sink.Whole(status, body) }
}

func (a *attempt) failed(status int, reason string) result {
	reason = safeReason(reason, a.credential)
	return result{status: status, ending: ledger.Failed, problem: reason, failure: &channel.Failure{Reason: reason}}
}

func (a *attempt) explain(err error) string {
	if errors.Is(context.Cause(a.watched), errSilent) {
		return errSilent.Error()
	}
	return err.Error()
}
