// Package price says what a call to a model is charged: start at Rates.Lines.
package price

import (
	"cmp"
	"maps"
	"slices"

	"github.com/stile-console/stile/internal/money"
)

const (
	million = 1_000_000
	// MaxRate is the highest price of a million tokens, or of one unit.
	MaxRate = 100_000 * money.Dollar
	// MaxModelLength is the longest name of a model, or pattern of names.
	MaxModelLength = 190
	// MaxPercent is the highest percentage of a price.
	MaxPercent = 1000
	// FullPercent leaves a price as it is.
	FullPercent = 100
)

// Rates are what a model costs. Those of tokens are for a million.
type Rates struct {
	Input  money.Micros `json:"input_usd_micros"`
	Output money.Micros `json:"output_usd_micros"`
	// A rate of tokens that is nil follows the plainer one: see RateOf.
	CacheRead      *money.Micros `json:"cache_read_usd_micros"`
	CacheWrite     *money.Micros `json:"cache_write_usd_micros"`
	CacheWrite1h   *money.Micros `json:"cache_write_1h_usd_micros,omitempty" gorm:"column:cache_write_1h"`
	InputAudio     *money.Micros `json:"input_audio_usd_micros,omitempty"`
	CacheReadAudio *money.Micros `json:"cache_read_audio_usd_micros,omitempty"`
	OutputAudio    *money.Micros `json:"output_audio_usd_micros,omitempty"`
	InputImage     *money.Micros `json:"input_image_usd_micros,omitempty"`
	OutputImage    *money.Micros `json:"output_image_usd_micros,omitempty"`

	// Tiers are in rising order.
	Tiers []Tier `json:"tiers,omitempty" gorm:"serializer:json"`
	// ServicePercent has what tokens cost in each service tier and region that is offered.
	ServicePercent map[string]int64 `json:"service_percent,omitempty" gorm:"serializer:json"`

	// Search is for each search, and nil leaves searches free. FileSearch follows it.
	Search     *money.Micros `json:"search_usd_micros,omitempty"`
	FileSearch *money.Micros `json:"file_search_usd_micros,omitempty"`

	Unit     Unit          `json:"unit,omitempty"`
	UnitRate *money.Micros `json:"unit_usd_micros,omitempty"`
}

// Unit is what a price may charge by beside tokens.
type Unit string

// The units. A call's fee is added to its tokens. The others are charged where no token is.
const (
	NoUnit        Unit = ""
	PerCall       Unit = "call"
	PerImage      Unit = "image"
	PerSecond     Unit = "second"
	PerCharacters Unit = "million_characters"
)

// Units lists them.
var Units = []Unit{PerCall, PerImage, PerSecond, PerCharacters}

// OptionalRate is a rate that a price may leave out.
type OptionalRate struct {
	Kind Kind
	Rate **money.Micros
}

// Field is the rate's name in the API and in forms.
func (k Kind) Field() string { return string(k) + "_usd_micros" }

// Optional gives the places of the rates that may be nil, but for the unit's.
func (r *Rates) Optional() []OptionalRate {
	return []OptionalRate{
		{KindCacheRead, &r.CacheRead}, {KindCacheWrite, &r.CacheWrite}, {KindCacheWrite1h, &r.CacheWrite1h},
		{KindInputAudio, &r.InputAudio}, {KindCacheReadAudio, &r.CacheReadAudio}, {KindOutputAudio, &r.OutputAudio},
		{KindInputImage, &r.InputImage}, {KindOutputImage, &r.OutputImage},
		{KindSearch, &r.Search}, {KindFileSearch, &r.FileSearch},
	}
}

// RateOf gives the rate of a kind of token or search below the first tier, with what was left out filled in.
func (r *Rates) RateOf(kind Kind) money.Micros {
	switch kind {
	case KindInput:
		return r.Input
	case KindOutput:
		return r.Output
	case KindCacheRead:
		return or(r.CacheRead, r.Input)
	case KindCacheWrite:
		return or(r.CacheWrite, r.Input)
	case KindCacheWrite1h:
		return or(r.CacheWrite1h, r.RateOf(KindCacheWrite))
	case KindInputAudio:
		return or(r.InputAudio, r.Input)
	case KindCacheReadAudio:
		return or(r.CacheReadAudio, r.RateOf(KindCacheRead))
	case KindOutputAudio:
		return or(r.OutputAudio, r.Output)
	case KindInputImage:
		return or(r.InputImage, r.Input)
	case KindOutputImage:
		return or(r.OutputImage, r.Output)
	case KindSearch:
		return or(r.Search, 0)
	case KindFileSearch:
		return or(cmp.Or(r.FileSearch, r.Search), 0)
	default:
		return 0
	}
}

func or(rate *money.Micros, otherwise money.Micros) money.Micros {
	if rate == nil {
		return otherwise
	}
	return *rate
}

// Plain gives the four rates that every price has.
func (r Rates) Plain() PlainRates {
	return PlainRates{
		Input: r.Input, Output: r.Output, CacheRead: r.RateOf(KindCacheRead), CacheWrite: r.RateOf(KindCacheWrite),
	}
}

// PlainRates are all that most calls are charged at.
type PlainRates struct {
	Input, Output, CacheRead, CacheWrite money.Micros
}

// Rates gives the price that has these alone.
func (p PlainRates) Rates() Rates {
	return Rates{Input: p.Input, Output: p.Output, CacheRead: &p.CacheRead, CacheWrite: &p.CacheWrite}
}

// IsPlain reports rates that have nothing beside the four.
func (r Rates) IsPlain() bool {
	return r.Equal(Rates{Input: r.Input, Output: r.Output, CacheRead: r.CacheRead, CacheWrite: r.CacheWrite})
}

// Equal reports rates that are written alike.
func (r Rates) Equal(other Rates) bool {
	sameRate := func(a, b OptionalRate) bool { return same(*a.Rate, *b.Rate) }
	return r.Input == other.Input && r.Output == other.Output &&
		slices.EqualFunc(r.Optional(), other.Optional(), sameRate) &&
		slices.EqualFunc(r.Tiers, other.Tiers, Tier.equal) &&
		maps.Equal(r.ServicePercent, other.ServicePercent) &&
		r.Unit == other.Unit && same(r.UnitRate, other.UnitRate)
}

func same(a, b *money.Micros) bool { return a == b || (a != nil && b != nil && *a == *b) }

// Times gives a percentage of every rate, each rounded up.
func (r Rates) Times(percent int64) Rates {
	scale := func(rate *money.Micros) *money.Micros { return scaled(rate, money.Micros(percent), FullPercent) }
	r.Input = *scale(&r.Input)
	r.Output = *scale(&r.Output)
	r.UnitRate = scale(r.UnitRate)
	for _, optional := range r.Optional() {
		*optional.Rate = scale(*optional.Rate)
	}
	r.ServicePercent = maps.Clone(r.ServicePercent)
	r.Tiers = slices.Clone(r.Tiers)
	for i, tier := range r.Tiers {
		r.Tiers[i] = Tier{
			Above: tier.Above, Input: *scale(&tier.Input), Output: *scale(&tier.Output),
			CacheRead: scale(tier.CacheRead), CacheWrite: scale(tier.CacheWrite), CacheWrite1h: scale(tier.CacheWrite1h),
		}
	}
	return r
}
