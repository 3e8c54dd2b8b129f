package listprice

import (
	"bytes"
	"encoding/json"
	"maps"
	"math"
	"slices"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/price"
)

// meaning is the rate that a figure gives, and how many of that rate's quantity the figure pays for.
type meaning struct {
	kind price.Kind
	per  float64
}

// meanings has every figure that a price can charge by. Where two give one rate, the dearer counts, never their sum.
var meanings = map[string]meaning{
	"input_mtok":              {price.KindInput, 1},
	"output_mtok":             {price.KindOutput, 1},
	"output_reasoning_mtok":   {price.KindOutput, 1},
	"cache_read_mtok":         {price.KindCacheRead, 1},
	"cache_image_read_mtok":   {price.KindCacheRead, 1},
	"cache_write_mtok":        {price.KindCacheWrite, 1},
	"cache_write_5m_mtok":     {price.KindCacheWrite, 1},
	"cache_write_1h_mtok":     {price.KindCacheWrite1h, 1},
	"input_audio_mtok":        {price.KindInputAudio, 1},
	"cache_audio_read_mtok":   {price.KindCacheReadAudio, 1},
	"output_audio_mtok":       {price.KindOutputAudio, 1},
	"input_image_mtok":        {price.KindInputImage, 1},
	"output_image_mtok":       {price.KindOutputImage, 1},
	"web_searches_kcount":     {price.KindSearch, 1000},
	"storage_searches_kcount": {price.KindFileSearch, 1000},
	"requests_kcount":         {price.Kind(price.PerCall), 1000},
	"rerank_searches_kcount":  {price.Kind(price.PerCall), 1000},
	"audio_hours":             {price.Kind(price.PerSecond), 3600},
	"input_audio_hours":       {price.Kind(price.PerSecond), 3600},
	"input_mchars":            {price.Kind(price.PerCharacters), 1},
}

// figures are dollars by what they pay for. One that is null is not given.
type figures map[string]*figure

// figure is a number, or a base with the prices above some counts of input tokens.
type figure struct {
	Base  float64 `json:"base"`
	Tiers []struct {
		Start float64 `json:"start"`
		Price float64 `json:"price"`
	} `json:"tiers"`
}

func (f *figure) UnmarshalJSON(data []byte) error {
	if !bytes.HasPrefix(data, []byte("{")) {
		return json.Unmarshal(data, &f.Base)
	}
	type tiered figure
	return json.Unmarshal(data, (*tiered)(f))
}

func (f *figure) at(input int64) float64 {
	dollars, highest := f.Base, -1.0
	for _, tier := range f.Tiers {
		if float64(input) > tier.Start && tier.Start > highest {
			dollars, highest = tier.Price, tier.Start
		}
	}
	return dollars
}

func (all figures) sum() (dollars float64) {
	for _, one := range all {
		if one != nil {
			dollars += one.Base
		}
	}
	return dollars
}

func (all figures) rates() (price.Rates, error) {
	// An embedding has no figure for output, which is not the same as a null one.
	output, hasOutput := all["output_mtok"]
	if hasOutput && (output == nil || all["input_mtok"] == nil) {
		return price.Rates{}, fault.Invalid("", "It lacks an input or an output price per token, and none is guessed.")
	}
	var starts []int64
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if all[name] == nil {
			continue
		}
		if _, known := meanings[name]; !known {
			return price.Rates{}, fault.Invalid("", "It charges by %s, which a price cannot.", check.Clip(name, 60))
		}
		for _, tier := range all[name].Tiers {
			starts = append(starts, int64(tier.Start))
		}
	}
	return Assemble(starts, all.at)
}

// at gives the rates of a call with some input.
func (all figures) at(input int64) Sheet {
	sheet := Sheet{}
	for name, one := range all {
		if one != nil {
			means := meanings[name]
			sheet.Raise(means.kind, microsOf(one.at(input)/means.per))
		}
	}
	return sheet
}

// microsOf rounds up, but not for the error of a float. What is out of range stays so, for Check to refuse.
func microsOf(dollars float64) money.Micros {
	if dollars < 0 {
		return -1
	}
	return money.Micros(math.Ceil(min(dollars*float64(money.Dollar), float64(money.Max)) - 1e-4))
}
