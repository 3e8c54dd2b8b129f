package relay

import (
	"context"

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
	// The plain list price of a service that the list lacks would understate the cost.
	for _, service := range [...]string{call.Usage.Service, call.Usage.Region} {
		_, listed := rates.ServicePercent[service]
		if !listed && call.Offer.Rates.PercentOf(service) > price.FullPercent {
			return price.Rates{}, false
		}
	}
	return rates, known
}
