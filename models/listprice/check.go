package listprice

import (
	"path"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/price"
)

// Beyond these a list has slipped by some orders of magnitude. The dearest real model asks $600 a million tokens.
const (
	maxPerMillion = 1000 * money.Dollar
	minPerMillion = money.Dollar / 1000
	maxPerUnit    = 10 * money.Dollar
)

// Check refuses a list's rates that are absent or absurd, or that no price can hold.
func Check(rates *price.Rates) error {
	if rates.Input == 0 && rates.Output == 0 && (rates.UnitRate == nil || *rates.UnitRate == 0) {
		return fault.Invalid("", "Its price is zero or missing, which in a list often means unknown.")
	}
	if err := checkTokens(*rates); err != nil {
		return err
	}
	for _, tier := range rates.Tiers {
		within, _ := rates.At(tier.Above + 1)
		if err := checkTokens(within); err != nil {
			return err
		}
	}
	if err := checkUnits(*rates); err != nil {
		return err
	}
	return rates.Check()
}

func checkTokens(rates price.Rates) error {
	for _, kind := range usedKinds(&rates) {
		rate := rates.RateOf(kind)
		isMain := kind == price.KindInput || kind == price.KindOutput
		if rate > maxPerMillion || (isMain && rate > 0 && rate < minPerMillion) {
			return fault.Invalid("", "%s a million tokens is absurd.", rate)
		}
	}
	return nil
}

func checkUnits(rates price.Rates) error {
	dearest := max(rates.RateOf(price.KindSearch), rates.RateOf(price.KindFileSearch))
	switch {
	case rates.UnitRate == nil:
	case rates.Unit != price.PerCharacters:
		dearest = max(dearest, *rates.UnitRate)
	case *rates.UnitRate > maxPerMillion:
		return fault.Invalid("", "%s a million characters is absurd.", *rates.UnitRate)
	}
	if dearest > maxPerUnit {
		return fault.Invalid("", "%s for one call, search, image or second is absurd.", dearest)
	}
	return nil
}

// CheckMainRate refuses a model that is named for audio, images or searches, and listed at its price for text alone.
func CheckMainRate(model string, rates price.Rates) error {
	words := wordsOf(model)
	lacksAudio := (slices.Contains(words, "audio") || slices.Contains(words, "realtime")) && rates.InputAudio == nil
	lacksImages := slices.Contains(words, "image") && rates.InputImage == nil && rates.OutputImage == nil
	isByTokens := rates.Unit == price.NoUnit && rates.Output > 0
	if isByTokens && (lacksAudio || lacksImages || slices.Contains(words, "search")) {
		return fault.Invalid("", "It is named for audio, images or searches, and has no rate for them.")
	}
	return nil
}

// SearchesAlways reports a model that searches on every call, and whose replies count no searches.
func SearchesAlways(model string) bool {
	words := wordsOf(model)
	return slices.Contains(words, "search") || slices.Contains(words, "sonar")
}

func wordsOf(model string) []string { return strings.Split(strings.ToLower(path.Base(model)), "-") }
