package relay

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

const statusOverloaded = 529

// tryChannels makes attempts until one ends the call.
func (c *runningCall) tryChannels(ctx context.Context, selection *channel.Selection) result {
	for ctx.Err() == nil {
		credential := selection.Next()
		if credential == nil {
			return result{ending: ledger.Failed, finish: func() error { return c.noUpstream(selection) }}
		}
		tried := c.attempt(ctx, credential)
		c.record(tried, credential, selection)
		if tried.foreign && tried.meter == nil && selection.IsStandIn(credential) {
			// The session's own key will be back, so the caller should try again.
			return result{ending: ledger.Failed, finish: tell(busy(selection))}
		}
		if tried.endsCall() {
			return tried
		}
	}
	return abandoned(ledger.NoReply, nil)
}

// record tells the scheduler, the log and the call's event how an attempt went.
func (c *runningCall) record(tried result, credential *channel.Credential, selection *channel.Selection) {
	attempt := ledger.Attempt{
		ChannelID: credential.ChannelID, KeyNumber: credential.Number,
		Status: tried.status, Millis: tried.took.Milliseconds(), Problem: tried.problem,
	}
	if tried.failure != nil {
		c.relay.needs.Log.Warn("an upstream failed",
			"request_id", c.RequestID, "channel", credential.ChannelID, "key", credential.Number, "status", tried.status)
	}
	c.attempts = append(c.attempts, attempt)
	served := tried.ending == ledger.Answered || (tried.meter != nil && tried.meter.HasWork())
	selection.Done(credential, channel.Outcome{Served: served, Failure: tried.failure})
}

// noUpstream tells the caller why no attempt ended the call, and when to come again if that is known.
func (c *runningCall) noUpstream(selection *channel.Selection) error {
	if len(c.attempts) == 0 {
		return ledger.Refuse(ledger.ReasonRate, busy(selection))
	}
	isBusy := func(attempt ledger.Attempt) bool {
		return slices.Contains([]int{http.StatusTooManyRequests, http.StatusServiceUnavailable, statusOverloaded}, attempt.Status)
	}
	wasFound := func(attempt ledger.Attempt) bool { return attempt.Status != http.StatusNotFound }
	switch {
	case slices.ContainsFunc(c.attempts, isBusy):
		return busy(selection)
	case !slices.ContainsFunc(c.attempts, wasFound):
		// Clients do without a route that is missing, but retry one that fails.
		return fault.New(fault.CodeNotFound,
			"No upstream has this model at this route. Nothing was charged.").At("model")
	default:
		return fault.New(fault.CodeBadGateway, "No upstream could serve this call. Nothing was charged.").
			After(selection.Wait())
	}
}

func busy(selection *channel.Selection) *fault.Error {
	failure := fault.New(fault.CodeUnavailable,
		"Every upstream for this model is busy. Try again shortly. Nothing was charged.")
	return failure.After(max(selection.Wait(), time.Second))
}
