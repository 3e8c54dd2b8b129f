package relay

import (
	"io"

	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/payload"
	"github.com/stile-console/stile/models/ledger"
)

func (a *attempt) whole(source io.Reader) result {
	status := a.response.StatusCode
	body, err := payload.ReadAll(source, a.response.ContentLength, maxReplyBytes)
	switch {
	case err != nil && a.caller.Err() != nil:
		return abandoned(status, &a.meter)
	case err != nil:
		return a.failed(status, "the reply broke off: "+a.explain(err))
	case !jsonbody.IsObject(body):
		return a.failed(status, errNotJSON.Error())
	}
	if !a.request.Free {
		a.upstream.MeterReply(&a.meter, body)
		body = a.bodyWithoutCost(body, a.chargeSoFar)
	}
	switch {
	case a.upstream.ReportsError(body):
		return a.wholeFailure(body)
	case a.translation != nil:
		a.translation.answer.ReadReply(body)
		return a.answered()
	case a.request.Job != nil && !a.canCharge():
		return a.withheld()
	case !a.Sink.ClaimWhole():
		return a.failed(status, errTooLate.Error())
	default:
		return result{status: status, meter: &a.meter, finish: a.sendWhole(body)}
	}
}

// wholeFailure handles a failure under a good status. A job's caller, or a translated one, has no use for it.
func (a *attempt) wholeFailure(body []byte) result {
	tried := a.judged(a.upstream.Judge(a.response.StatusCode, body), body)
	didNothing := a.meter.Tokens.Input == 0 && a.meter.Generated == 0
	if didNothing || a.translation != nil || a.request.Job != nil || !a.Sink.ClaimWhole() {
		return tried
	}
	// The upstream did work before it failed, so the caller gets what there is, and pays for it.
	tried.ending = ledger.Broken
	tried.failure = nil
	tried.meter = &a.meter
	tried.finish = a.sendWhole(a.credential.Upstream.Redact(body))
	return tried
}

func (a *attempt) sendWhole(body []byte) func() error {
	return func() error { return a.Sink.Whole(a.response.StatusCode, body) }
}
