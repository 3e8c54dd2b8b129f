package price

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/stile-console/stile/internal/money"
)

// Tier has the rates of every token of a call whose whole input is above a count.
type Tier struct {
	Above  int64        `json:"above_input_tokens"`
	Input  money.Micros `json:"input_usd_micros"`
	Output money.Micros `json:"output_usd_micros"`
	// A cache rate that is nil rises as the input's does, which is how providers have it.
	CacheRead    *money.Micros `json:"cache_read_usd_micros,omitempty"`
	CacheWrite   *money.Micros `json:"cache_write_usd_micros,omitempty"`
	CacheWrite1h *money.Micros `json:"cache_write_1h_usd_micros,omitempty"`
}

func (t Tier) equal(other Tier) bool {
	return t.Above == other.Above && t.Input == other.Input && t.Output == other.Output &&
		same(t.CacheRead, other.CacheRead) && same(t.CacheWrite, other.CacheWrite) &&
		same(t.CacheWrite1h, other.CacheWrite1h)
}

// At gives the rates of a call with some input, and the count that it is above, or 0.
func (r Rates) At(input int64) (rates Rates, above int64) {
	for _, tier := range slices.Backward(r.Tiers) {
		if input > tier.Above {
			return r.in(tier), tier.Above
		}
	}
	return r, 0
}

func (r Rates) in(tier Tier) Rates {
	r.CacheRead = cmp.Or(tier.CacheRead, scaled(r.CacheRead, tier.Input, r.Input))
	r.CacheWrite = cmp.Or(tier.CacheWrite, scaled(r.CacheWrite, tier.Input, r.Input))
	r.CacheWrite1h = cmp.Or(tier.CacheWrite1h, scaled(r.CacheWrite1h, tier.Input, r.Input))
	r.Input = tier.Input
	r.Output = tier.Output
	r.Tiers = nil
	return r
}

// scaled gives a rate times a fraction, rounded up and at most MaxRate. With no denominator it stays as it is.
func scaled(rate *money.Micros, numerator, denominator money.Micros) *money.Micros {
	if rate == nil || denominator == 0 {
		return rate
	}
	high, low := bits.Mul64(uint64(*rate), uint64(numerator))
	if high >= uint64(denominator) {
		return new(MaxRate)
	}
	quotient, remainder := bits.Div64(high, low, uint64(denominator))
	roundedUp := min(quotient, uint64(MaxRate)) + min(remainder, 1)
	return new(min(money.Micros(roundedUp), MaxRate))
}
