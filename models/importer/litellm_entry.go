package importer

import (
	"encoding/json"
	"strings"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/listprice"
	"github.com/stile-console/stile/models/price"
)

// costs is a JSON object in LiteLLM's file. Its costs are dollars for one token or unit.
type costs map[string]json.RawMessage

// object is empty for what is no object.
func object(raw json.RawMessage) costs {
	var fields costs
	_ = json.Unmarshal(raw, &fields)
	return fields
}

func (c costs) text(name string) string { return strings.Trim(string(c[name]), `" `) }

// times gives a cost times a count. It is 0 for a cost that is missing, and the file writes 0 for one that is unknown.
func (c costs) times(name, count string) money.Micros {
	if amount := microsOf(c.text(name), count); amount != nil {
		return *amount
	}
	return 0
}

func (c costs) each(name string) money.Micros       { return c.times(name, "1") }
func (c costs) perMillion(name string) money.Micros { return c.times(name, "1e6") }

type liteLLMEntry struct {
	costs
	model, mode string
	notes       []phrase.Text
}

func newLiteLLMEntry(model string, raw json.RawMessage) *liteLLMEntry {
	fields := object(raw)
	return &liteLLMEntry{costs: fields, model: model, mode: fields.text("mode")}
}

func (e *liteLLMEntry) rates() (price.Rates, error) {
	rates, err := listprice.Assemble(e.thresholds(), e.sheetAt)
	if err != nil {
		return rates, err
	}
	e.addUnit(&rates)
	e.addSearch(&rates)
	e.mendHourlyCache(&rates)
	rates.ServicePercent = e.services()
	if err := listprice.Check(&rates); err != nil {
		return rates, err
	}
	if !e.isComplete(rates) {
		return rates, fault.Invalid("", "It lacks an input or an output price per token, and none is guessed.")
	}
	return rates, listprice.CheckMainRate(e.model, rates)
}

func (e *liteLLMEntry) makesImages() bool {
	return e.mode == "image_generation" || e.mode == "image_edit"
}

// addUnit reads the unit of the entry's own route. One fee may be given in two units, and they are never added.
func (e *liteLLMEntry) addUnit(rates *price.Rates) {
	unit, rate := price.PerCall, e.each("input_cost_per_request")
	switch {
	case e.makesImages():
		unit, rate = price.PerImage, e.each("output_cost_per_image")
		if rates.OutputImage == nil {
			rate = max(rate, e.each("input_cost_per_image"))
			*rates = price.Rates{}
		} else if rates.Output == 0 {
			rates.Output = *rates.OutputImage
		}
	case e.mode == "audio_transcription":
		unit, rate = price.PerSecond, max(e.each("input_cost_per_second"), e.each("output_cost_per_second"))
	case e.mode == "audio_speech":
		unit, rate = price.PerCharacters, e.perMillion("input_cost_per_character")
		rates.Output = max(rates.Output, rates.RateOf(price.KindOutputAudio))
	case e.mode == "rerank" && e.each("input_cost_per_query") != 0:
		rate = e.each("input_cost_per_query")
		*rates = price.Rates{}
	}
	if rate != 0 {
		rates.Unit, rates.UnitRate = unit, &rate
	}
}

// addSearch takes the dearest size of context, which the caller picks.
func (e *liteLLMEntry) addSearch(rates *price.Rates) {
	fee := e.each("search_context_cost_per_query")
	sizes := object(e.costs["search_context_cost_per_query"])
	for size := range sizes {
		fee = max(fee, sizes.each(size))
	}
	switch {
	case fee == 0:
	case rates.Unit == price.NoUnit && listprice.SearchesAlways(e.model):
		rates.Unit, rates.UnitRate = price.PerCall, &fee
	default:
		rates.Search = &fee
	}
}

func (e *liteLLMEntry) mendHourlyCache(rates *price.Rates) {
	hourly := rates.CacheWrite1h
	if hourly != nil && (*hourly < rates.RateOf(price.KindCacheWrite) || *hourly > 4*rates.Input) {
		rates.CacheWrite1h = new(2 * rates.Input)
		e.notes = append(e.notes,
			"Its rate for an hour's cache is absurd. Twice the input price was taken, as Anthropic charges.")
	}
}

func (e *liteLLMEntry) isComplete(rates price.Rates) bool {
	hasNoOutput := e.mode == "embedding" || e.mode == "rerank" || e.mode == "moderation" ||
		strings.Contains(e.model, "embed")
	return rates.Unit != price.NoUnit || (rates.Input > 0 && (rates.Output > 0 || hasNoOutput))
}
