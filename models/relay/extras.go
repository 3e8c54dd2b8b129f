package relay

import (
	"context"
	"slices"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

// checkExtras refuses what a request asks for beside its model, unless the model's price covers it.
func (c *runningCall) checkExtras(ctx context.Context, offer Offer) error {
	for _, other := range offer.reaching(c.request.OtherModels) {
		if err := checkKeyAllows(c.Key, other.Field, other.Value); err != nil {
			return err
		}
		covered, err := c.relay.covers(ctx, offer, other.Value)
		if err != nil {
			return err
		}
		if !covered {
			return ledger.Refuse(ledger.ReasonUnpriced, fault.Invalid(other.Field,
				"%q cannot be used within a call to %q, whose price does not cover it. Call it by itself.",
				check.Clip(other.Value, price.MaxModelLength), offer.Model))
		}
	}
	surcharges := offer.reaching(c.request.Surcharges)
	if len(surcharges) == 0 || offer.Unpriced {
		return nil
	}
	first := surcharges[0]
	return ledger.Refuse(ledger.ReasonUnpriced, fault.Invalid(first.Field,
		"%q costs more than the price of %q, so it is not offered here. Leave it out, or set it to its default.",
		check.Clip(first.Value, price.MaxModelLength), offer.Model))
}

// reaching leaves out the extras whose fields every channel of the offer drops or sets by itself.
// A translation carries none.
func (o Offer) reaching(extras []dialect.Named) []dialect.Named {
	return slices.DeleteFunc(slices.Clone(extras), func(extra dialect.Named) bool {
		passesItOn := func(candidate channel.Candidate) bool {
			return passesThrough(candidate) && !candidate.Overrides(extra.Field)
		}
		return !slices.ContainsFunc(o.Candidates, passesItOn)
	})
}

// covers reports another model that is no dearer than an offer's, and has that very name on each of its channels.
func (r *Relay) covers(ctx context.Context, offer Offer, model string) (bool, error) {
	catalog, prices, err := r.channelsAndPrices(ctx)
	if err != nil {
		return false, err
	}
	serving := catalog.Candidates(model)
	for _, candidate := range passingThrough(offer.Candidates) {
		isIt := func(other channel.Candidate) bool { return other.ID == candidate.ID }
		if !slices.ContainsFunc(serving, isIt) || candidate.UpstreamModel(model) != model {
			return false, nil
		}
	}
	found, priced := prices.Match(model)
	return offer.Unpriced || (priced && offer.Rates.Covers(found.Rates, "", "")), nil
}
