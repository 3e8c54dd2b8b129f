package relay

import (
	"cmp"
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
	// uncarried is why the first translation was refused.
	var uncarried error
	var last result
	for ctx.Err() == nil {
		pick := selection.Next()
		if !pick.IsFound() {
			return c.gaveUp(selection, uncarried, last.translation)
		}
		translated, err := c.translateFor(pick)
		if err != nil {
			selection.Unfit(pick)
			uncarried = cmp.Or(uncarried, err)
			continue
		}
		if c.request.Job != nil {
			last = c.attemptJob(ctx, pick)
		} else {
			last = c.attempt(ctx, pick, translated)
		}
		c.record(last, pick, selection)
		if last.foreign && last.meter == nil && selection.IsStandIn(pick) {
			// The session's own key will be back, so the caller should try again.
			return result{ending: ledger.Failed, finish: tell(busy(selection))}
		}
		if last.endsCall() {
			return last
		}
	}
	return abandoned(ledger.NoReply, nil)
}

// gaveUp blames the request only if no upstream that could carry it may come back.
func (c *runningCall) gaveUp(selection *channel.Selection, uncarried error, translated *ledger.Translation) result {
	if uncarried != nil && !slices.ContainsFunc(c.attempts, wasFound) && selection.Wait() == 0 {
		return result{ending: ledger.Rejected, finish: func() error { return uncarried }}
	}
	return result{ending: ledger.Failed, translation: translated, finish: func() error { return c.noUpstream(selection) }}
}

func wasFound(attempt ledger.Attempt) bool { return attempt.Status != http.StatusNotFound }

// record tells the scheduler, the log and the call's event how an attempt went.
func (c *runningCall) record(tried result, pick channel.Pick, selection *channel.Selection) {
	attempt := ledger.Attempt{
		ChannelID: pick.ChannelID, KeyNumber: pick.Number,
		Status: tried.status, Millis: tried.took.Milliseconds(), Problem: tried.problem,
	}
	if tried.failure != nil {
		c.relay.needs.Log.Warn("an upstream failed",
			"request_id", c.RequestID, "channel", pick.ChannelID, "key", pick.Number, "status", tried.status)
	}
	c.attempts = append(c.attempts, attempt)
	served := tried.ending == ledger.Answered || (tried.meter != nil && tried.meter.HasWork())
	selection.Done(pick, channel.Outcome{Served: served, Failure: tried.failure})
}

// noUpstream tells the caller why no attempt ended the call, and when to come again if that is known.
func (c *runningCall) noUpstream(selection *channel.Selection) error {
	if len(c.attempts) == 0 {
		return ledger.Refuse(ledger.ReasonRate, busy(selection))
	}
	isBusy := func(attempt ledger.Attempt) bool {
		return slices.Contains([]int{http.StatusTooManyRequests, http.StatusServiceUnavailable, statusOverloaded}, attempt.Status)
	}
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
