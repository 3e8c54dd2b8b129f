package relay

import (
	"context"
	"net/http"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

const statusOverloaded = 529

// schedule begins the call's choice of channels. A call that continues a stored reply may go only to the key that has it.
func (c *runningCall) schedule(ctx context.Context, offer Offer) (*channel.Selection, error) {
	selection := c.relay.needs.Scheduler.Begin(offer.Candidates, c.User.ID, c.request.Session)
	if c.request.PreviousID == "" {
		return selection, nil
	}
	previous, err := c.relay.needs.Ledger.Response(ctx, c.User.ID, c.request.PreviousID)
	if fault.Is(err, fault.CodeNotFound) {
		return nil, fault.Invalid(c.request.PreviousField,
			"Previous response not found. It must come from one of your own calls of the last 30 days.")
	}
	if err != nil {
		return nil, err
	}
	if !selection.Pin(channel.Ref{ChannelID: previous.ChannelID, KeyPrint: previous.KeyPrint}) {
		return nil, fault.New(fault.CodeUnavailable,
			"The upstream that holds the previous response does not serve this model now. "+
				"Send the whole conversation instead.")
	}
	return selection, nil
}

// tryChannels makes attempts until one ends the call.
func (c *runningCall) tryChannels(ctx context.Context, selection *channel.Selection) result {
	for ctx.Err() == nil {
		credential := selection.Next()
		if credential == nil {
			return c.exhausted(selection)
		}
		tried := c.attempt(ctx, credential)
		c.record(tried, credential, selection)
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
		Status: tried.status, Millis: tried.took.Milliseconds(),
	}
	if tried.failure != nil {
		attempt.Problem = tried.failure.Reason
		// Many upstreams lack the free endpoint, and are healthy all the same.
		tried.failure.Harmless = c.request.Free
		c.relay.needs.Log.Warn("an upstream failed",
			"request_id", c.RequestID, "channel", credential.ChannelID, "key", credential.Number, "status", tried.status)
	}
	c.attempts = append(c.attempts, attempt)
	served := tried.ending == ledger.Answered && !c.request.Free
	selection.Done(credential, served, tried.failure)
}

func (c *runningCall) exhausted(selection *channel.Selection) result {
	finish := func() error {
		if !c.upstreamsAreBusy() {
			return fault.New(fault.CodeBadGateway, "No upstream could serve this call. Nothing was charged.")
		}
		busy := fault.New(fault.CodeUnavailable,
			"Every upstream for this model is busy. Try again shortly. Nothing was charged.")
		return busy.After(max(selection.Wait(), time.Second))
	}
	return result{ending: ledger.Failed, finish: finish}
}

// upstreamsAreBusy reports that no channel had room for the call, or that the last one was short of capacity.
func (c *runningCall) upstreamsAreBusy() bool {
	if len(c.attempts) == 0 {
		return true
	}
	switch c.attempts[len(c.attempts)-1].Status {
	case http.StatusTooManyRequests, http.StatusServiceUnavailable, statusOverloaded:
		return true
	default:
		return false
	}
}
