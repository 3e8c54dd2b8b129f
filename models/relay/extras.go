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
	if err := c.checkOtherModels(ctx, offer); err != nil {
		return err
	}
	if offer.Unpriced {
		return nil
	}
	for _, service := range c.servicesReaching(offer) {
		_, offered := offer.Rates.ServicePercent[service.Name()]
		if !offered && service.Name() != dialect.Flex {
			return offer.refuseExtra(service.Named)
		}
	}
	if tools := offer.reaching(c.request.PaidTools); len(tools) > 0 {
		return offer.refuseExtra(tools[0])
	}
	return nil
}

func (o Offer) refuseExtra(extra dialect.Named) error {
	return ledger.Refuse(ledger.ReasonUnpriced, fault.Invalid(extra.Field,
		"%q costs more than the price of %q, so it is not offered here. Leave it out, or set it to its default.",
		check.Clip(extra.Value, price.MaxModelLength), o.Model))
}

func (c *runningCall) checkOtherModels(ctx context.Context, offer Offer) error {
	for _, other := range offer.reaching(c.request.OtherModels) {
		if err := checkKeyAllows(c.Key, other.Field, other.Value); err != nil {
			return err
		}
		covered, err := c.covers(ctx, offer, other.Value)
		if err != nil {
			return err
		}
		if !covered {
			return ledger.Refuse(ledger.ReasonUnpriced, fault.Invalid(other.Field,
				"%q cannot be used within a call to %q, whose price does not cover it. Call it by itself.",
				check.Clip(other.Value, price.MaxModelLength), offer.Model))
		}
	}
	return nil
}

// reaches is false for a field that every channel of the offer drops or sets by itself. A translation carries no extra.
func (o Offer) reaches(field string) bool {
	return slices.ContainsFunc(o.Candidates, func(candidate channel.Candidate) bool {
		return passesThrough(candidate) && !candidate.Overrides(field)
	})
}

func (o Offer) reaching(extras []dialect.Named) []dialect.Named {
	return slices.DeleteFunc(slices.Clone(extras), func(extra dialect.Named) bool { return !o.reaches(extra.Field) })
}

func (c *runningCall) servicesReaching(offer Offer) []dialect.Service {
	staysHere := func(service dialect.Service) bool { return !offer.reaches(service.Field) }
	return slices.DeleteFunc(slices.Clone(c.request.Services), staysHere)
}

// dearest gives the service tier and the region that cost most of those asked for. Each is empty if none costs extra.
func dearest(rates price.Rates, asked []dialect.Service) (service, region string) {
	for _, one := range asked {
		chosen := &service
		if one.IsRegion {
			chosen = &region
		}
		if rates.PercentOf(one.Name()) > rates.PercentOf(*chosen) {
			*chosen = one.Name()
		}
	}
	return service, region
}

// covers reports another model that is no dearer than an offer's, and has that very name on each of its channels.
func (c *runningCall) covers(ctx context.Context, offer Offer, model string) (bool, error) {
	catalog, prices, err := c.relay.channelsAndPrices(ctx)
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
	var services []string
	for _, service := range c.servicesReaching(offer) {
		services = append(services, service.Name())
	}
	found, priced := prices.Match(model)
	return offer.Unpriced || (priced && offer.Rates.Covers(found.Rates, services)), nil
}
