package importer

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/price"
)

// panelPrices are the other panel's options, by model. perCall is in dollars, and the rest are ratios.
type panelPrices struct {
	inputs, outputs, cacheReads, cacheWrites, perCall map[string]json.Number
	// unit is the dollars for a million tokens at the ratio 1.
	unit string
}

// importPrices brings the ratios that the database holds. Those built into the other panel's code are not guessed at.
func (p *panelImport) importPrices() error {
	book, err := p.priceBook()
	if err != nil {
		return err
	}
	prices := panelPrices{
		inputs: p.ratios("ModelRatio"), outputs: p.ratios("CompletionRatio"), perCall: p.ratios("ModelPrice"),
		cacheReads: p.ratios("CacheRatio"), cacheWrites: p.ratios("CreateCacheRatio"),
		unit: strconv.FormatFloat(1e6/p.quotaPerDollar, 'g', -1, 64),
	}
	if ratio, err := p.ratios("GroupRatio")[defaultGroup].Float64(); err == nil && ratio != 1 {
		p.note(phrase.New("Option %s", "GroupRatio"),
			"The default group paid %v times these prices. That factor did not come along.", ratio)
	}
	names := slices.AppendSeq(slices.Collect(maps.Keys(prices.inputs)), maps.Keys(prices.perCall))
	for _, row := range p.tables["channels"] {
		names = append(names, literalNames(row["models"])...)
	}
	slices.Sort(names)
	for _, model := range slices.Compact(names) {
		if err := p.skipRefused(book.count, priceName(model), prices.put(book, model)); err != nil {
			return err
		}
	}
	return nil
}

func (p panelPrices) put(book priceBook, model string) error {
	if len(book.stored[model]) > 0 {
		book.count.Kept++
		return nil
	}
	if strings.Contains(model, "*") {
		return fault.Invalid("", "It is a sample, a pattern or a size, not a model.")
	}
	rates, err := p.ratesOf(model)
	if err != nil {
		return err
	}
	return book.put(model, nil, func(price.Rates) price.Rates { return rates })
}

func (p panelPrices) ratesOf(model string) (price.Rates, error) {
	if fee := microsOf(p.perCall[model].String()); fee != nil {
		// There, a call for several images pays the fee for each.
		if strings.HasPrefix(model, "dall-e") {
			return price.Rates{Unit: price.PerImage, UnitRate: fee}, nil
		}
		return price.Rates{Unit: price.PerCall, UnitRate: fee}, nil
	}
	ratio := p.inputs[model].String()
	output := microsOf(p.unit, ratio, p.outputs[model].String())
	if output == nil {
		return price.Rates{}, fault.Invalid("", "It lacks an input or an output price per token, and none is guessed.")
	}
	return price.Rates{
		Input: *microsOf(p.unit, ratio), Output: *output,
		CacheRead:  microsOf(p.unit, ratio, p.cacheReads[model].String()),
		CacheWrite: microsOf(p.unit, ratio, p.cacheWrites[model].String()),
	}, nil
}
