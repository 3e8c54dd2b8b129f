package relay

import (
	"context"
	"net/http"

	"github.com/stile-console/stile/models/ledger"
)

// count answers a call that counts tokens. Only an upstream of the caller's API can be asked; for others it estimates.
func (c *runningCall) count(ctx context.Context, offer Offer) error {
	ways := offer.Candidates
	if ways[0].IsTranslated() {
		return c.sendEstimate()
	}
	offer.Candidates = passingThrough(ways)
	last := c.tryChannels(ctx, c.beginSelection(offer))
	if last.ending == ledger.Failed && len(offer.Candidates) < len(ways) {
		return c.sendEstimate()
	}
	return last.finish()
}

func (c *runningCall) sendEstimate() error {
	return c.Sink.Whole(http.StatusOK, c.request.WriteCount(c.request.Estimate.Input))
}
