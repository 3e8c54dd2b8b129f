package admin

import (
	"context"
	"slices"

	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/views/spend"
	"github.com/stile-console/stile/views/ui"
)

// mainRates says what most of a call costs.
func mainRates(ctx context.Context, rates price.Rates) string {
	if rates.Input == 0 && rates.Output == 0 && rates.Unit != price.NoUnit {
		return spend.UnitPrice(ctx, rates)
	}
	return ui.T(ctx, "%s input, %s output", rates.Input, rates.Output)
}

// otherRates says all that mainRates does not, one phrase for each.
func otherRates(ctx context.Context, rates price.Rates) []string {
	var phrases []string
	if rates.CacheRead != nil {
		phrases = append(phrases, spend.KindLabel(ctx, price.KindCacheRead)+" "+rates.CacheRead.String())
	}
	if rates.CacheWrite != nil {
		phrases = append(phrases, spend.KindLabel(ctx, price.KindCacheWrite)+" "+rates.CacheWrite.String())
	}
	phrases = append(phrases, spend.FurtherRates(ctx, rates)...)
	main := mainRates(ctx, rates)
	return slices.DeleteFunc(phrases, func(one string) bool { return one == main })
}

// ratesNotIn says those of the other rates that a second price does not share.
func ratesNotIn(ctx context.Context, rates, second price.Rates) []string {
	shared := otherRates(ctx, second)
	return slices.DeleteFunc(otherRates(ctx, rates), func(one string) bool { return slices.Contains(shared, one) })
}
