package importer

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/listprice"
	"github.com/stile-console/stile/models/price"
)

// tokenCosts names the kind of token that each field prices. Where two price one kind, the dearer counts.
var tokenCosts = map[string]price.Kind{
	"input_cost_per_token":                      price.KindInput,
	"output_cost_per_token":                     price.KindOutput,
	"output_cost_per_reasoning_token":           price.KindOutput,
	"cache_read_input_token_cost":               price.KindCacheRead,
	"input_cost_per_token_cache_hit":            price.KindCacheRead,
	"cache_creation_input_token_cost":           price.KindCacheWrite,
	"cache_creation_input_token_cost_above_1hr": price.KindCacheWrite1h,
	"input_cost_per_audio_token":                price.KindInputAudio,
	"cache_read_input_audio_token_cost":         price.KindCacheReadAudio,
	"output_cost_per_audio_token":               price.KindOutputAudio,
	"input_cost_per_image_token":                price.KindInputImage,
	"output_cost_per_image_token":               price.KindOutputImage,
}

var aboveField = regexp.MustCompile(`^(?:in|out)put_cost_per_token_above_(\d{1,6})k_tokens$`)

// band is the costs of the calls whose input is above a count.
type band struct {
	above  int64
	costs  costs
	suffix string
}

// bands come from the shortest calls up.
func (e *liteLLMEntry) bands() []band {
	bands := []band{{costs: e.costs}}
	var ranges []json.RawMessage
	_ = json.Unmarshal(e.costs["tiered_pricing"], &ranges) // Most entries have none.
	for _, raw := range ranges {
		var bounds []json.Number
		fields := object(raw)
		if json.Unmarshal(fields["range"], &bounds) == nil && len(bounds) > 0 {
			from, _ := bounds[0].Float64()
			bands = append(bands, band{above: int64(from), costs: fields})
		}
	}
	for name := range e.costs {
		if parts := aboveField.FindStringSubmatch(name); parts != nil && e.perMillion(name) != 0 {
			thousands, _ := strconv.ParseInt(parts[1], 10, 64)
			bands = append(bands, band{thousands * 1000, e.costs, fmt.Sprintf("_above_%dk_tokens", thousands)})
		}
	}
	slices.SortStableFunc(bands, func(a, b band) int { return cmp.Compare(a.above, b.above) })
	return bands
}

func (e *liteLLMEntry) thresholds() []int64 {
	var counts []int64
	for _, one := range e.bands() {
		if one.above != 0 {
			counts = append(counts, one.above)
		}
	}
	return counts
}

// sheetAt leaves out a cache rate that a band does not give, which then rises as the input's does.
func (e *liteLLMEntry) sheetAt(input int64) listprice.Sheet {
	sheet := listprice.Sheet{}
	for _, one := range e.bands() {
		if one.above != 0 && input <= one.above {
			break
		}
		lower := sheet
		sheet = one.sheet()
		for kind, rate := range lower {
			_, given := sheet[kind]
			if !given && (one.above == 0 || kind == price.KindInput || kind == price.KindOutput) {
				sheet[kind] = rate
			}
		}
	}
	// A write is never cheaper than plain input. The file has fees for storage and for reads in that field.
	if sheet[price.KindCacheWrite] < sheet[price.KindInput] {
		delete(sheet, price.KindCacheWrite)
	}
	return sheet
}

func (b band) sheet() listprice.Sheet {
	sheet := listprice.Sheet{}
	for name, kind := range tokenCosts {
		if rate := b.costs.perMillion(name + b.suffix); rate != 0 {
			sheet.Raise(kind, rate)
		}
	}
	return sheet
}

// services gives each the least percentage that covers all of its rates.
func (e *liteLLMEntry) services() map[string]int64 {
	percents := map[string]int64{}
	for name := range e.costs {
		for _, service := range []string{dialect.Priority, dialect.Flex} {
			if plain, isServed := strings.CutSuffix(name, "_"+service); isServed {
				raisePercent(percents, service, e.perMillion(name), e.perMillion(plain))
			}
		}
	}
	factors := object(e.costs["provider_specific_entry"])
	for _, name := range []string{"fast", "us"} {
		raisePercent(percents, dialect.ServiceNamed(name), factors.each(name), money.Dollar)
	}
	for service, percent := range percents {
		if percent > price.MaxPercent || (service != dialect.Flex && percent < price.FullPercent) {
			delete(percents, service)
			e.notes = append(e.notes, "The rate of one of its service tiers is absurd, and was left out.")
		}
	}
	return percents
}

func raisePercent(percents map[string]int64, service string, served, plain money.Micros) {
	if served > 0 && plain > 0 {
		percents[service] = max(percents[service], listprice.PercentOf(served, plain))
	}
}
