package listprice

import (
	"slices"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/price"
)

// Sheet is what a price list says of a call of one length. A unit's rate has the unit's name.
type Sheet map[price.Kind]money.Micros

// Raise sets a rate, unless the sheet has a dearer one.
func (s Sheet) Raise(kind price.Kind, rate money.Micros) {
	if held, given := s[kind]; !given || rate > held {
		s[kind] = rate
	}
}

func (s Sheet) rate(kind price.Kind) *money.Micros {
	if rate, given := s[kind]; given {
		return &rate
	}
	return nil
}

// Assemble makes rates from a list's sheets, which change above some counts of input tokens.
func Assemble(thresholds []int64, sheetAt func(input int64) Sheet) (price.Rates, error) {
	base := sheetAt(0)
	rates := price.Rates{Input: base[price.KindInput], Output: base[price.KindOutput]}
	for _, above := range slices.Compact(slices.Sorted(slices.Values(thresholds))) {
		sheet := sheetAt(above + 1)
		rates.Tiers = append(rates.Tiers, price.Tier{
			Above: above, Input: sheet[price.KindInput], Output: sheet[price.KindOutput],
			CacheRead:    sheet.rate(price.KindCacheRead),
			CacheWrite:   sheet.rate(price.KindCacheWrite),
			CacheWrite1h: sheet.rate(price.KindCacheWrite1h),
		})
		// A tier has no other rates, so those are the dearest at every length.
		for kind, rate := range sheet {
			if kind != price.KindCacheRead && kind != price.KindCacheWrite && kind != price.KindCacheWrite1h {
				base.Raise(kind, rate)
			}
		}
	}
	for _, optional := range rates.Optional() {
		*optional.Rate = base.rate(optional.Kind)
	}
	err := base.addUnit(&rates)
	return rates, err
}

func (s Sheet) addUnit(rates *price.Rates) error {
	for _, unit := range price.Units {
		rate := s.rate(price.Kind(unit))
		if rate == nil {
			continue
		}
		if rates.Unit != price.NoUnit {
			return fault.Invalid("", "It charges by two units, and a price has one.")
		}
		rates.Unit, rates.UnitRate = unit, rate
	}
	return nil
}

// percentThatCovers gives the least percentage of the plain rates at which no token sells below a service's rate.
func percentThatCovers(plain, served price.Rates) int64 {
	percent := int64(1)
	for _, input := range price.InputsToCompare(plain, served) {
		plainAt, _ := plain.At(input)
		servedAt, _ := served.At(input)
		for _, kind := range usedKinds(&plainAt) {
			if rate := plainAt.RateOf(kind); rate > 0 {
				percent = max(percent, PercentOf(servedAt.RateOf(kind), rate))
			}
		}
	}
	return percent
}

// PercentOf gives one rate as a percentage of another, rounded up.
func PercentOf(served, plain money.Micros) int64 {
	return int64((served*price.FullPercent + plain - 1) / plain)
}

// usedKinds lists the kinds of token that have a rate of their own.
func usedKinds(rates *price.Rates) []price.Kind {
	kinds := []price.Kind{price.KindInput, price.KindOutput}
	for _, optional := range rates.Optional() {
		if *optional.Rate != nil && optional.Kind != price.KindSearch && optional.Kind != price.KindFileSearch {
			kinds = append(kinds, optional.Kind)
		}
	}
	return kinds
}
