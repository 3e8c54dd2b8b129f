package relay

import (
	"slices"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

const (
	// uncountedLife is how long a channel is spared a user's calls whose replies it did not count.
	uncountedLife = 10 * time.Minute
	maxUncounted  = 100_000
)

// jobWay is one kind of job at one channel. It has the user, so that nobody's odd request shuts others out.
type jobWay struct {
	userID, channelID       int64
	model, endpoint, format string
	streams                 bool
}

func (c *runningCall) wayTo(channelID int64) jobWay {
	return jobWay{
		userID: c.User.ID, channelID: channelID,
		model: c.request.Model, endpoint: c.request.Endpoint, format: c.request.Job.Format, streams: c.request.Streams,
	}
}

// withheld ends a job whose reply has nothing that the price charges by. The caller does not get it, or not its end.
// No other upstream is tried, since each would be paid for a reply that is likely the same.
func (a *attempt) withheld() result {
	a.relay.uncounted.Put(a.wayTo(a.target.ChannelID), a.reported(), a.relay.needs.Now())
	tried := a.failed(a.response.StatusCode, "the reply was withheld, since it counted nothing that the price "+
		"charges by; give the model a price by the call, or by a unit that this upstream counts")
	tried.finish = a.refuseUncounted
	tried.wasBilled = true
	if a.canCharge() {
		// Part of a stream has gone out.
		tried.ending = ledger.Broken
		tried.meter = &a.meter
	}
	return tried
}

// countingChannels leaves out those whose last reply to such a job was withheld, unless the price fits it by now.
func (c *runningCall) countingChannels(offer Offer) ([]channel.Candidate, error) {
	if c.request.Job == nil {
		return offer.Candidates, nil
	}
	counting := slices.DeleteFunc(slices.Clone(offer.Candidates), func(candidate channel.Candidate) bool {
		last, found := c.relay.uncounted.Get(c.wayTo(candidate.ID), c.relay.needs.Now())
		return found && !canPrice(offer.Rates, c.plainOnly(last, candidate.Upstream))
	})
	if len(counting) == 0 {
		return nil, c.refuseUncounted()
	}
	return counting, nil
}

// refuseUncounted has a status that clients do not retry.
func (c *runningCall) refuseUncounted() error {
	return ledger.Refuse(ledger.ReasonUnpriced, fault.Invalid("model",
		"The upstream of %q reports no usage that its price charges by, so this call cannot be served. "+
			"Ask for another price.", c.request.Model))
}
