package price

import (
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
)

const maxPriority = 1_000_000

// RateInput sets or clears a rate that a price may leave out.
type RateInput = check.Nullable[money.Micros]

// Input creates or changes a price. What is left out stays as it is.
type Input struct {
	Pattern  *string       `json:"pattern"`
	Priority *int64        `json:"priority"`
	Input    *money.Micros `json:"input_usd_micros"`
	Output   *money.Micros `json:"output_usd_micros"`
	Version  *int64        `json:"version"`

	CacheRead      RateInput `json:"cache_read_usd_micros"`
	CacheWrite     RateInput `json:"cache_write_usd_micros"`
	CacheWrite1h   RateInput `json:"cache_write_1h_usd_micros"`
	InputAudio     RateInput `json:"input_audio_usd_micros"`
	CacheReadAudio RateInput `json:"cache_read_audio_usd_micros"`
	OutputAudio    RateInput `json:"output_audio_usd_micros"`
	InputImage     RateInput `json:"input_image_usd_micros"`
	OutputImage    RateInput `json:"output_image_usd_micros"`
	Search         RateInput `json:"search_usd_micros"`
	FileSearch     RateInput `json:"file_search_usd_micros"`

	// Tiers and ServicePercent each replace all that is stored.
	Tiers          check.Nullable[[]TierInput]      `json:"tiers"`
	ServicePercent check.Nullable[map[string]int64] `json:"service_percent"`
	Unit           check.Nullable[Unit]             `json:"unit"`
	UnitRate       RateInput                        `json:"unit_usd_micros"`
}

// TierInput is a Tier in which a missing rate can be told from a free one.
type TierInput struct {
	Above        int64         `json:"above_input_tokens"`
	Input        *money.Micros `json:"input_usd_micros"`
	Output       *money.Micros `json:"output_usd_micros"`
	CacheRead    *money.Micros `json:"cache_read_usd_micros"`
	CacheWrite   *money.Micros `json:"cache_write_usd_micros"`
	CacheWrite1h *money.Micros `json:"cache_write_1h_usd_micros"`
}

// AsInput gives the input that makes the tier.
func (t Tier) AsInput() TierInput {
	return TierInput{
		Above: t.Above, Input: &t.Input, Output: &t.Output,
		CacheRead: t.CacheRead, CacheWrite: t.CacheWrite, CacheWrite1h: t.CacheWrite1h,
	}
}

// InputOf gives the input that replaces every rate of a price, and nothing else.
func InputOf(rates Rates) Input {
	var tiers []TierInput
	for _, tier := range rates.Tiers {
		tiers = append(tiers, tier.AsInput())
	}
	in := Input{
		Input: &rates.Input, Output: &rates.Output,
		Tiers: check.Given(&tiers), ServicePercent: check.Given(&rates.ServicePercent),
		Unit: check.Given(&rates.Unit), UnitRate: check.Given(rates.UnitRate),
	}
	for _, optional := range rates.Optional() {
		*in.Optional()[optional.Kind] = check.Given(*optional.Rate)
	}
	return in
}

// Optional gives the place of each rate that Rates.Optional lists.
func (in *Input) Optional() map[Kind]*RateInput {
	return map[Kind]*RateInput{
		KindCacheRead: &in.CacheRead, KindCacheWrite: &in.CacheWrite, KindCacheWrite1h: &in.CacheWrite1h,
		KindInputAudio: &in.InputAudio, KindCacheReadAudio: &in.CacheReadAudio, KindOutputAudio: &in.OutputAudio,
		KindInputImage: &in.InputImage, KindOutputImage: &in.OutputImage,
		KindSearch: &in.Search, KindFileSearch: &in.FileSearch,
	}
}

// Rates gives the rates of a new price. A missing price is not a free model, so it needs both main rates, or a unit alone.
func (in Input) Rates() (Rates, error) {
	var rates Rates
	if err := in.applyRates(&rates); err != nil {
		return Rates{}, err
	}
	switch {
	case rates.Unit != NoUnit && in.Input == nil && in.Output == nil:
	case in.Input == nil:
		return Rates{}, fault.Invalid(KindInput.Field(), "This is required.")
	case in.Output == nil:
		return Rates{}, fault.Invalid(KindOutput.Field(), "This is required.")
	}
	return rates, nil
}

func (in Input) fresh() (Price, error) {
	price := Price{Version: 1}
	if err := in.applyPattern(&price); err != nil {
		return Price{}, err
	}
	rates, err := in.Rates()
	price.Rates = rates
	return price, err
}

func (in Input) applyTo(price *Price) error {
	if err := in.applyPattern(price); err != nil {
		return err
	}
	return in.applyRates(&price.Rates)
}

func (in Input) applyPattern(price *Price) error {
	check.Assign(&price.Pattern, in.Pattern)
	check.Assign(&price.Priority, in.Priority)
	if err := check.Name("pattern", &price.Pattern, MaxModelLength); err != nil {
		return err
	}
	return check.Between("priority", price.Priority, -maxPriority, maxPriority)
}

func (in Input) applyRates(rates *Rates) error {
	check.Assign(&rates.Input, in.Input)
	check.Assign(&rates.Output, in.Output)
	given := in.Optional()
	for _, optional := range rates.Optional() {
		given[optional.Kind].AssignTo(optional.Rate)
	}
	assignOrClear(&rates.ServicePercent, in.ServicePercent)
	assignOrClear(&rates.Unit, in.Unit)
	if in.Unit.Given && rates.Unit == NoUnit {
		rates.UnitRate = nil
	}
	in.UnitRate.AssignTo(&rates.UnitRate)
	if err := in.applyTiers(rates); err != nil {
		return err
	}
	return rates.Check()
}

func (in Input) applyTiers(rates *Rates) error {
	if !in.Tiers.Given {
		return nil
	}
	var given []TierInput
	assignOrClear(&given, in.Tiers)
	rates.Tiers = nil
	for _, tier := range given {
		if tier.Input == nil || tier.Output == nil {
			return fault.Invalid("tiers", "Each tier needs an input and an output price.")
		}
		rates.Tiers = append(rates.Tiers, Tier{
			Above: tier.Above, Input: *tier.Input, Output: *tier.Output,
			CacheRead: tier.CacheRead, CacheWrite: tier.CacheWrite, CacheWrite1h: tier.CacheWrite1h,
		})
	}
	return nil
}

func assignOrClear[T any](stored *T, given check.Nullable[T]) {
	if !given.Given {
		return
	}
	var zero T
	*stored = zero
	check.Assign(stored, given.Value)
}
