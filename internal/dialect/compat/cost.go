package compat

import (
	"math"
	"strconv"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/money"
)

const (
	// ticksPerMicro is xAI's unit, and finer than any upstream counts.
	ticksPerMicro = 10_000
	// maxReportedDollars is far above any call. A figure past it is no cost.
	maxReportedDollars = 100_000
)

var (
	// costFields are where OpenRouter, Perplexity, xAI and DeepInfra say what they charged.
	costFields = []string{"cost", "cost_details", "cost_in_usd_ticks", "estimated_cost"}
	usagePaths = []string{"usage", "response.usage", "message.usage", "choices.0.usage"}
)

func meterCost(meter *dialect.Meter, usage gjson.Result) {
	meter.ShowsCost = true
	dollars, given := reportedDollars(usage)
	if !given || dollars < 0 || dollars > maxReportedDollars {
		return
	}
	// Whole ticks take the noise of binary fractions off, which would else round a micro-dollar up.
	ticks := int64(math.Round(dollars * float64(money.Dollar) * ticksPerMicro))
	if ticks > 0 || meter.Cost == nil {
		meter.Cost = new(money.Micros((ticks + ticksPerMicro - 1) / ticksPerMicro))
	}
}

func reportedDollars(usage gjson.Result) (dollars float64, given bool) {
	if ticks := usage.Get("cost_in_usd_ticks"); ticks.Type == gjson.Number {
		return ticks.Num / float64(money.Dollar) / ticksPerMicro, true
	}
	for _, path := range []string{"cost", "cost.total_cost", "estimated_cost"} {
		cost := usage.Get(path)
		if cost.Type != gjson.Number {
			continue
		}
		if usage.Get("is_byok").Bool() {
			// With the site's own key at the provider, OpenRouter's cost is only its fee.
			return cost.Num + usage.Get("cost_details.upstream_inference_cost").Num, true
		}
		return cost.Num, true
	}
	return 0, false
}

// WithCost is for dialect.CostTeller.
func (Replies) WithCost(data []byte, charge money.Micros) []byte {
	for _, path := range usagePaths {
		if usage := jsonbody.View(data).Get(path); usage.IsObject() {
			data, _ = sjson.SetRawBytes(data, path, []byte(usageWithCost(usage, charge))) // Only an odd path fails.
		}
	}
	return data
}

func usageWithCost(usage gjson.Result, charge money.Micros) string {
	changed := usage.Raw
	for _, field := range costFields {
		switch value := usage.Get(field); {
		case !value.Exists():
		case field == "cost_details":
			changed = jsonbody.Without(changed, field)
		case field == "cost_in_usd_ticks":
			changed = jsonbody.With(changed, field, strconv.FormatInt(int64(min(charge, money.Max/10))*ticksPerMicro, 10))
		case value.IsObject():
			changed = jsonbody.With(changed, field, `{"total_cost":`+charge.Decimal()+`}`)
		default:
			changed = jsonbody.With(changed, field, charge.Decimal())
		}
	}
	return changed
}
