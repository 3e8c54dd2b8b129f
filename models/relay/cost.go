package relay

import (
	"context"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

// Served is a call that a channel has done work for.
type Served struct {
	Channel *channel.Channel
	Offer   Offer
	Usage   price.Usage
	// Reported is the cost that the upstream gave, or nil.
	Reported *money.Micros
}

// upstreamCost gives what all of a call's attempts cost, or nil if that is unknown.
func (c *runningCall) upstreamCost(ctx context.Context, last result) *ledger.UpstreamCost {
	if c.wastedUnknown {
		return nil
	}
	cost := &ledger.UpstreamCost{Source: ledger.CostSource{Basis: ledger.Reported}}
	if last.meter != nil {
		served := Served{Channel: last.channel, Offer: c.offered, Usage: last.usage, Reported: last.meter.ReportedCost}
		cost = c.relay.CostOf(context.WithoutCancel(ctx), served)
	}
	if cost != nil {
		cost.Amount += c.wasted
		cost.Source.Wasted = c.wasted
	}
	return cost
}

// CostOf gives what a call cost the site, or nil if that is unknown.
func (r *Relay) CostOf(ctx context.Context, call Served) *ledger.UpstreamCost {
	if call.Reported != nil {
		return &ledger.UpstreamCost{Amount: *call.Reported, Source: ledger.CostSource{Basis: ledger.Reported}}
	}
	percent := call.Channel.CostPercent
	if percent == nil {
		return nil
	}
	rates, known := r.basisOf(ctx, call)
	if *percent > 0 && (!known || !rates.CanPrice(call.Usage)) {
		return nil
	}
	source := ledger.CostSource{Basis: string(call.Channel.CostBasis), Percent: *percent}
	return &ledger.UpstreamCost{Amount: rates.Lines(call.Usage).Share(*percent), Source: source}
}

// basisOf gives the rates of which a channel's cost is a percentage.
func (r *Relay) basisOf(ctx context.Context, call Served) (rates price.Rates, known bool) {
	if call.Channel.CostBasis == channel.OfPrice {
		return call.Offer.Rates, !call.Offer.Unpriced
	}
	rates, known = r.needs.ListRates(ctx, call.Channel.UpstreamModel(call.Offer.Model))
	return rates, known && hasAllOf(rates, call.Usage)
}

// hasAllOf is false for list rates that lack a dearer service or the searches of a call, and so would understate it.
func hasAllOf(rates price.Rates, usage price.Usage) bool {
	for _, service := range [...]string{usage.Service, usage.Region} {
		_, listed := rates.ServicePercent[service]
		if !listed && service != "" && service != dialect.Standard && service != dialect.Flex {
			return false
		}
	}
	return rates.Lines(usage).FreeSearches() == 0
}
