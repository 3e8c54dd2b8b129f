package price_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/price"
)

// dice makes prices and usages from the smallest to the largest that are allowed.
type dice struct{ *rand.Rand }

func (d dice) upTo(most int64) int64 {
	switch d.IntN(12) {
	case 0:
		return most
	case 1, 2:
		return 0
	default:
		return d.Int64N(most>>d.IntN(28) + 1)
	}
}

func (d dice) rate() money.Micros { return money.Micros(d.upTo(int64(price.MaxRate))) }

func (d dice) optionalRate() *money.Micros {
	if d.IntN(2) == 0 {
		return nil
	}
	return new(d.rate())
}

func (d dice) rates() price.Rates {
	rates := price.Rates{Input: d.rate(), Output: d.rate(), ServicePercent: map[string]int64{}}
	for _, optional := range rates.Optional() {
		*optional.Rate = d.optionalRate()
	}
	var above int64
	for range d.IntN(4) {
		above += 1 + d.upTo(price.MaxTokens/4)
		rates.Tiers = append(rates.Tiers, price.Tier{
			Above: above, Input: d.rate(), Output: d.rate(),
			CacheRead: d.optionalRate(), CacheWrite: d.optionalRate(), CacheWrite1h: d.optionalRate(),
		})
	}
	for _, service := range []string{"priority", "flex", "us"}[:d.IntN(4)] {
		rates.ServicePercent[service] = 1 + d.Int64N(price.MaxPercent)
	}
	if d.IntN(3) == 0 {
		rates.Unit = price.Units[d.IntN(len(price.Units))]
		rates.UnitRate = new(d.rate())
	}
	return rates
}

// counts has each kind of token apart, as a bill would list them.
type counts struct {
	text, audio, image, read, readAudio, written, written1h int64
	output, outputAudio, outputImage                        int64
	others                                                  dialect.Details
}

func (d dice) counts(rates price.Rates) counts {
	c := counts{others: dialect.Details{
		Searches: d.upTo(price.MaxUnits), FileSearches: d.upTo(price.MaxUnits), ExtraCalls: d.upTo(price.MaxUnits - 1),
		Images: d.upTo(price.MaxUnits), Seconds: d.upTo(price.MaxUnits), Characters: d.upTo(price.MaxTokens),
		Service: []string{"", "standard", "priority", "flex"}[d.IntN(4)], Region: []string{"", "us"}[d.IntN(2)],
	}}
	if d.IntN(8) == 0 {
		return c
	}
	for _, count := range []*int64{
		&c.text, &c.audio, &c.image, &c.read, &c.readAudio, &c.written, &c.written1h,
		&c.output, &c.outputAudio, &c.outputImage,
	} {
		*count = d.upTo(price.MaxTokens / 7)
	}
	if len(rates.Tiers) > 0 && d.IntN(3) == 0 && c.input() <= rates.Tiers[0].Above {
		// Right at the threshold, or one above it.
		c.read += rates.Tiers[0].Above - c.input() + d.Int64N(2)
	}
	return c
}

func (c counts) input() int64 {
	return c.text + c.audio + c.image + c.read + c.readAudio + c.written + c.written1h
}

func (c counts) usage() price.Usage {
	usage := price.Usage{Details: c.others, Tokens: price.Tokens{
		Input: c.input(), CacheRead: c.read + c.readAudio, CacheWrite: c.written + c.written1h,
		Output: c.output + c.outputAudio + c.outputImage,
	}}
	usage.InputAudio, usage.InputImage, usage.CacheReadAudio = c.audio, c.image, c.readAudio
	usage.CacheWrite1h, usage.OutputAudio, usage.OutputImage = c.written1h, c.outputAudio, c.outputImage
	return usage
}

func firstSet(rates ...*money.Micros) money.Micros {
	for _, rate := range rates {
		if rate != nil {
			return *rate
		}
	}
	return 0
}

func ceiling(fraction *big.Rat) *big.Int {
	negated := new(big.Int).Neg(fraction.Num())
	return negated.Neg(negated.Div(negated, fraction.Denom()))
}

func term(quantity int64, rate money.Micros, per int64) *big.Rat {
	return new(big.Rat).Mul(big.NewRat(quantity, per), big.NewRat(int64(rate), 1))
}

// tokenSum follows the manual's words in exact fractions, and shares no code with the product.
func tokenSum(r price.Rates, c counts) *big.Rat {
	input, output, read, written, written1h := &r.Input, &r.Output, r.CacheRead, r.CacheWrite, r.CacheWrite1h
	for _, tier := range r.Tiers {
		inTier := func(own, base *money.Micros) *money.Micros {
			switch {
			case own != nil:
				return own
			case base == nil || r.Input == 0:
				return base
			}
			risen := ceiling(term(int64(tier.Input), *base, int64(r.Input)))
			if risen.Cmp(big.NewInt(int64(price.MaxRate))) > 0 {
				return new(price.MaxRate)
			}
			return new(money.Micros(risen.Int64()))
		}
		if c.input() > tier.Above {
			input, output = &tier.Input, &tier.Output
			read, written = inTier(tier.CacheRead, r.CacheRead), inTier(tier.CacheWrite, r.CacheWrite)
			written1h = inTier(tier.CacheWrite1h, r.CacheWrite1h)
		}
	}
	sum := new(big.Rat)
	add := func(count int64, rates ...*money.Micros) { sum.Add(sum, term(count, firstSet(rates...), 1e6)) }
	add(c.text, input)
	add(c.audio, r.InputAudio, input)
	add(c.image, r.InputImage, input)
	add(c.read, read, input)
	add(c.readAudio, r.CacheReadAudio, read, input)
	add(c.written, written, input)
	add(c.written1h, written1h, written, input)
	add(c.output, output)
	add(c.outputAudio, r.OutputAudio, output)
	add(c.outputImage, r.OutputImage, output)
	for name, percent := range r.ServicePercent {
		if name == c.others.Service || name == c.others.Region {
			sum.Mul(sum, big.NewRat(percent, 100))
		}
	}
	return sum
}

func exactSum(r price.Rates, c counts) *big.Rat {
	sum := tokenSum(r, c)
	switch noTokens := sum.Sign() == 0; {
	case r.Unit == price.PerCall:
		sum.Add(sum, term(1+c.others.ExtraCalls, *r.UnitRate, 1))
	case r.Unit == price.PerImage && noTokens:
		sum = term(c.others.Images, *r.UnitRate, 1)
	case r.Unit == price.PerSecond && noTokens:
		sum = term(c.others.Seconds, *r.UnitRate, 1)
	case r.Unit == price.PerCharacters && noTokens:
		sum = term(c.others.Characters, *r.UnitRate, 1e6)
	}
	sum.Add(sum, term(c.others.Searches, firstSet(r.Search), 1))
	return sum.Add(sum, term(c.others.FileSearches, firstSet(r.FileSearch, r.Search), 1))
}

func TestChargeAgreesWithASumInExactFractions(t *testing.T) {
	d := dice{rand.New(rand.NewPCG(17, 6))}
	seen := map[price.Kind]bool{}
	for round := range 20_000 {
		rates := d.rates()
		require.NoError(t, rates.Check())
		used := d.counts(rates)
		lines := rates.Lines(used.usage())
		exact := exactSum(rates, used)
		require.Equal(t, ceiling(exact).Int64(), int64(lines.Total()), "round %d: %+v", round, lines)

		percent := d.upTo(price.MaxPercent)
		share := exact.Mul(exact, big.NewRat(percent, 100))
		require.Equal(t, ceiling(share).Int64(), int64(lines.Share(percent)), "round %d at %d%%", round, percent)
		require.GreaterOrEqual(t, rates.Most(used.usage()), lines.Total())
		for _, line := range lines {
			seen[line.Kind] = true
		}
	}
	require.Len(t, seen, 16, "every kind of line was drawn")
}

func TestCountsFromOutsideAreBroughtIntoRange(t *testing.T) {
	rates := price.Rates{
		Input: money.Dollar, InputAudio: new(10 * money.Dollar), CacheWrite1h: new(100 * money.Dollar),
		Search: new(money.Micros(1)),
	}
	usage := price.Usage{
		Tokens:  price.Tokens{Input: 10, CacheWrite: 4},
		Details: dialect.Details{InputAudio: 99, CacheWrite1h: 99, Searches: 1 << 60, OutputImage: -5},
	}
	require.Equal(t, money.Micros(6*10+4*100+price.MaxUnits), rates.Charge(usage))
}

func TestCanPriceNeedsSomethingThatTheRatesChargeBy(t *testing.T) {
	tokens, images := price.Usage{Tokens: price.Tokens{Input: 1}}, price.Usage{Details: dialect.Details{Images: 1}}
	for name, row := range map[string]struct {
		rates          price.Rates
		tokens, images bool
	}{
		"free":       {price.Rates{}, true, true},
		"tokens":     {price.Rates{Output: 1}, true, false},
		"by image":   {price.Rates{Unit: price.PerImage, UnitRate: new(money.Cent)}, false, true},
		"by second":  {price.Rates{Unit: price.PerSecond, UnitRate: new(money.Cent)}, false, false},
		"by call":    {price.Rates{Unit: price.PerCall, UnitRate: new(money.Cent)}, true, true},
		"either way": {price.Rates{OutputImage: new(money.Cent), Unit: price.PerImage, UnitRate: new(money.Cent)}, true, true},
	} {
		require.Equal(t, row.tokens, row.rates.CanPrice(tokens), name)
		require.Equal(t, row.images, row.rates.CanPrice(images), name)
	}
}

func TestCoversComparesEveryRateAtEveryLength(t *testing.T) {
	own := price.Rates{Input: 5, Output: 25, ServicePercent: map[string]int64{"priority": 200}}
	for name, dearer := range map[string]price.Rates{
		"in a tier":    {Input: 3, Output: 15, Tiers: []price.Tier{{Above: 100, Input: 6, Output: 20}}},
		"for an hour":  {Input: 3, Output: 15, CacheWrite1h: new(money.Micros(6))},
		"for audio":    {OutputAudio: new(money.Micros(26))},
		"for a search": {Search: new(money.Micros(1))},
		"by the call":  {Unit: price.PerCall, UnitRate: new(money.Micros(1))},
		"in priority":  {Input: 5, Output: 25, ServicePercent: map[string]int64{"priority": 600}},
	} {
		require.False(t, own.Covers(dearer, []string{"priority"}), name)
		require.True(t, dearer.Covers(dearer, []string{"priority"}), name)
	}
	require.True(t, own.Covers(price.Rates{Input: 5, Output: 1, ServicePercent: map[string]int64{"priority": 600}}, nil))
}
