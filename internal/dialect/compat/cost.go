package compat

import (
	"math"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/money"
)

const (
	// ticksPerMicro is xAI's unit, and finer than any upstream counts.
	ticksPerMicro = 10_000
	ticksField    = "cost_in_usd_ticks"
	// maxReportedDollars is far above any call. A figure past it is no cost.
	maxReportedDollars = 100_000
)

// costFields are where OpenRouter, Perplexity, xAI and DeepInfra say in a usage object what they charged.
var costFields = []string{"cost", ticksField, "estimated_cost"}

func meterCost(meter *dialect.Meter, usage gjson.Result) {
	dollars, given := reportedDollars(usage)
	if !given || dollars < 0 || dollars > maxReportedDollars {
		return
	}
	// Whole ticks take the noise of binary fractions off, which would else round a micro-dollar up.
	ticks := int64(math.Round(dollars * float64(money.Dollar) * ticksPerMicro))
	if ticks > 0 || meter.ReportedCost == nil {
		meter.ReportedCost = new(money.Micros((ticks + ticksPerMicro - 1) / ticksPerMicro))
	}
}

func reportedDollars(usage gjson.Result) (dollars float64, given bool) {
	if ticks := usage.Get(ticksField); ticks.Type == gjson.Number {
		return ticks.Num / float64(money.Dollar) / ticksPerMicro, true
	}
	for _, path := range []string{"cost", "cost.total_cost", "estimated_cost"} {
		cost := usage.Get(path)
		if cost.Type != gjson.Number {
			continue
		}
		if usage.Get("is_byok").Bool() {
			// With the site's own key at the provider, OpenRouter's cost is only its fee.
			providers := usage.Get("cost_details.upstream_inference_cost")
			return cost.Num + providers.Num, providers.Type == gjson.Number
		}
		return cost.Num, true
	}
	return 0, false
}
