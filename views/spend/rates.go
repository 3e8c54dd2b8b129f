package spend

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/views/ui"
)

// KindLabels names what a line of a charge counts.
var KindLabels = map[price.Kind]phrase.Text{
	price.KindInput:                 "Input, not cached",
	price.KindInputAudio:            "Audio input",
	price.KindInputImage:            "Image input",
	price.KindCacheRead:             "Cache read",
	price.KindCacheReadAudio:        "Cached audio",
	price.KindCacheWrite:            "Cache write",
	price.KindCacheWrite1h:          "Cache write for an hour",
	price.KindOutput:                "Output",
	price.KindOutputAudio:           "Audio output",
	price.KindOutputImage:           "Image output",
	price.KindSearch:                "Web search",
	price.KindFileSearch:            "File search",
	price.Kind(price.PerCall):       "Calls",
	price.Kind(price.PerImage):      "Images",
	price.Kind(price.PerSecond):     "Seconds of audio",
	price.Kind(price.PerCharacters): "Characters",
}

var unitPrices = map[price.Unit]phrase.Text{
	price.PerCall:       "%s a call",
	price.PerImage:      "%s an image",
	price.PerSecond:     "%s a second",
	price.PerCharacters: "%s a million characters",
}

// KindLabel names what a line of a charge counts, in the reader's language.
func KindLabel(ctx context.Context, kind price.Kind) string { return ui.T(ctx, KindLabels[kind]) }

// UnitPrice says what one unit costs. It is empty for rates that have no unit.
func UnitPrice(ctx context.Context, rates price.Rates) string {
	if rates.Unit == price.NoUnit {
		return ""
	}
	return ui.T(ctx, unitPrices[rates.Unit], *rates.UnitRate)
}

// FurtherRates says all that rates have beside the plain four, one phrase for each.
func FurtherRates(ctx context.Context, rates price.Rates) []string {
	var phrases []string
	if unit := UnitPrice(ctx, rates); unit != "" {
		phrases = append(phrases, unit)
	}
	for _, tier := range rates.Tiers {
		phrases = append(phrases, describeTier(ctx, rates, tier))
	}
	for _, optional := range rates.Optional() {
		isPlain := optional.Kind == price.KindCacheRead || optional.Kind == price.KindCacheWrite
		if rate := *optional.Rate; rate != nil && !isPlain {
			phrases = append(phrases, KindLabel(ctx, optional.Kind)+" "+rate.String())
		}
	}
	for _, name := range slices.Sorted(maps.Keys(rates.ServicePercent)) {
		phrases = append(phrases, fmt.Sprintf("%s %d%%", name, rates.ServicePercent[name]))
	}
	return phrases
}

func describeTier(ctx context.Context, rates price.Rates, tier price.Tier) string {
	within, _ := rates.At(tier.Above + 1)
	plain := within.Plain()
	text := ui.T(ctx, "Above %s tokens: %s input, %s output, %s cache read, %s cache write",
		ui.Number(tier.Above), plain.Input, plain.Output, plain.CacheRead, plain.CacheWrite)
	if within.CacheWrite1h == nil {
		return text
	}
	return ui.T(ctx, "%s (%s for an hour)", text, *within.CacheWrite1h)
}

// factors writes what a line multiplies.
func factors(ctx context.Context, line price.Line) string {
	quantity := ui.Number(line.Quantity)
	text := quantity + " × " + line.Rate.String()
	if line.Per > 1 {
		text = ui.T(ctx, "%s × %s a million", quantity, line.Rate)
	}
	for _, service := range line.Services {
		text += fmt.Sprintf(" × %d%% (%s)", service.Percent, service.Name)
	}
	return text
}

// exact writes a line's amount with the decimals that lie below a micro-dollar.
func exact(line price.Line) string {
	whole, parts := line.Exact()
	if parts == 0 {
		return whole.String()
	}
	dollars, _, _ := strings.Cut(whole.String(), ".")
	return strings.TrimRight(fmt.Sprintf("%s.%06d%010d", dollars, int64(whole%money.Dollar), parts), "0")
}
