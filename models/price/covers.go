package price

import "slices"

// Covers reports rates that charge no less than the other's, at any length and in some services.
func (r Rates) Covers(other Rates, services []string) bool {
	if slices.ContainsFunc(services, func(name string) bool { return r.PercentOf(name) < other.PercentOf(name) }) {
		return false
	}
	if other.Unit != NoUnit && (other.Unit != r.Unit || or(r.UnitRate, 0) < or(other.UnitRate, 0)) {
		return false
	}
	return !slices.ContainsFunc(InputsToCompare(r, other), func(input int64) bool { return r.isBelowAt(input, other) })
}

// InputsToCompare gives one count of input for each stretch in which neither of two rates changes its tier.
func InputsToCompare(a, b Rates) []int64 {
	inputs := []int64{0}
	for _, tier := range slices.Concat(a.Tiers, b.Tiers) {
		inputs = append(inputs, tier.Above+1)
	}
	return inputs
}

func (r Rates) isBelowAt(input int64, other Rates) bool {
	own, _ := r.At(input)
	others, _ := other.At(input)
	isBelow := func(kind Kind) bool { return own.RateOf(kind) < others.RateOf(kind) }
	return slices.ContainsFunc(tokenKinds[:], isBelow) || isBelow(KindSearch) || isBelow(KindFileSearch)
}
