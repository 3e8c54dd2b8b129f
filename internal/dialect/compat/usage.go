package compat

import (
	"slices"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// count is a figure that an upstream may leave out.
type count struct {
	value int64
	given bool
}

// read keeps the largest of a figure's spellings, since gateways fill those that they do not use with zeros.
func (c *count) read(value gjson.Result) {
	var number int64
	if jsonbody.ReadCount(&number, value) {
		c.value = max(c.value, number)
		c.given = true
	}
}

// report is one usage object.
type report struct {
	// prompt is all input. So is input, unless the cache counts are apart from it, as Anthropic has them.
	prompt, input, output, reasoning, total count
	read, written, readApart, writtenApart  count
	// thinking is Anthropic's count of reasoning, which is always within the output.
	thinking count
	// usuallyApart is how the API that was called has it.
	usuallyApart bool
	details      details
	// withCost is the usage object, if it has a cost.
	withCost gjson.Result
}

// countOf gives where a field of a usage object, or of its details, belongs.
func (r *report) countOf(name string) *count {
	switch name {
	case "prompt_tokens":
		return &r.prompt
	case "input_tokens":
		return &r.input
	case "completion_tokens", "output_tokens":
		return &r.output
	case "reasoning_tokens":
		return &r.reasoning
	case "total_tokens":
		return &r.total
	case "cached_tokens", "prompt_cache_hit_tokens", "num_cached_tokens", "cached_prompt_tokens", "cache_read_tokens":
		return &r.read
	case "cache_write_tokens", "cache_creation_tokens", "cached_creation_tokens":
		return &r.written
	case "cache_read_input_tokens":
		return &r.readApart
	case "cache_creation_input_tokens":
		return &r.writtenApart
	default:
		return nil
	}
}

func readReport(usage gjson.Result) report {
	var r report
	for name, value := range usage.ForEach {
		switch name.Str {
		case "prompt_tokens_details", "prompt_token_details", "input_tokens_details", "input_token_details":
			r.readInputDetails(value)
		case "completion_tokens_details", "output_tokens_details":
			r.reasoning.read(value.Get("reasoning_tokens"))
			r.thinking.read(value.Get("thinking_tokens"))
			r.details.outputAudio.read(value.Get("audio_tokens"))
			r.details.outputImage.read(value.Get("image_tokens"))
		default:
			switch figure := r.countOf(name.Str); {
			case figure != nil:
				figure.read(value)
			case slices.Contains(costFields, name.Str):
				r.withCost = usage
			default:
				r.details.read(name.Str, value)
			}
		}
	}
	return r
}

// readInputDetails takes cache counts, which here are inside the input under any name.
func (r *report) readInputDetails(details gjson.Result) {
	for name, value := range details.ForEach {
		switch r.countOf(name.Str) {
		case &r.read, &r.readApart:
			r.read.read(value)
		case &r.written, &r.writtenApart:
			r.written.read(value)
		default:
			r.details.readOfInput(name.Str, value)
		}
	}
}

// MeterUsage reads a usage object, in the spelling of any provider. Counts are cumulative, so a later report replaces
// an earlier one; but what it leaves out, or gives as zero, erases nothing.
func MeterUsage(meter *dialect.Meter, usage gjson.Result) {
	if usage.IsObject() {
		readReport(usage).meter(meter)
	}
}

// MeterInput reads the usage of a route that has no output, so that a total is all input.
func MeterInput(meter *dialect.Meter, usage gjson.Result) {
	MeterUsage(meter, usage)
	meter.Tokens.Input = max(meter.Tokens.Input, meter.Total)
	meter.Tokens.Output = 0
}

// MeterUsageWithCacheApart is MeterUsage for an API whose input_tokens leaves out the cached part.
func MeterUsageWithCacheApart(meter *dialect.Meter, usage gjson.Result) {
	if usage.IsObject() {
		r := readReport(usage)
		r.usuallyApart = true
		r.meter(meter)
	}
}

func (r report) meter(meter *dialect.Meter) {
	r.meterInput(meter)
	if r.output.value > 0 || (r.output.given && meter.Tokens.Output == 0) {
		meter.Tokens.Output = r.output.value
		meter.HasOutput = true
	}
	r.meterRest(meter)
	replaceUnlessZero(&meter.Reasoning, max(r.reasoning.value, r.thinking.value))
	r.details.meter(&meter.Details)
	if r.withCost.Exists() {
		meterCost(meter, r.withCost)
	}
}

func (r report) meterInput(meter *dialect.Meter) {
	tokens := &meter.Tokens
	known := *tokens
	replaceUnlessZero(&tokens.CacheRead, max(r.read.value, r.readApart.value))
	replaceUnlessZero(&tokens.CacheWrite, max(r.written.value, r.writtenApart.value))
	cached := tokens.CacheRead + tokens.CacheWrite
	meter.HasInput = meter.HasInput || r.prompt.given || r.input.given
	knownCached := known.CacheRead + known.CacheWrite
	switch {
	case r.prompt.value > 0 || r.input.value > 0:
		tokens.Input = r.wholeInput(cached)
	case r.input.given && knownCached == 0 && cached >= known.Input:
		// All of the input turned out to be cached.
		tokens.Input = cached
	default:
		tokens.Input += cached - knownCached
	}
}

// wholeInput adds the cached part to a figure that leaves it out.
func (r report) wholeInput(cached int64) int64 {
	whole := max(r.prompt.value, r.input.value)
	apart := r.readApart.value + r.writtenApart.value
	hasCacheInside := r.read.value+r.written.value > 0
	switch {
	case r.usuallyApart && r.input.value > 0 && (apart > 0 || !hasCacheInside):
		return max(r.prompt.value, r.input.value+cached)
	case apart == 0:
		return whole
	case apart > whole, r.total.value == whole+r.output.value+apart, r.prompt.value == 0 && !hasCacheInside:
		return whole + cached
	default:
		return whole
	}
}

// meterRest finds by the total what the other counts leave out. Reasoning is what xAI and Google leave out.
func (r report) meterRest(meter *dialect.Meter) {
	tokens := &meter.Tokens
	switch total := r.total.value; {
	case total == 0:
		if r.reasoning.value > r.output.value {
			tokens.Output = r.output.value + r.reasoning.value
		}
	case tokens.Input > 0:
		tokens.Output = max(tokens.Output, total-tokens.Input)
		// Perplexity leaves reasoning out of the total too. OpenRouter's count of it may be a little too high.
		if r.reasoning.value > 2*tokens.Output {
			tokens.Output += r.reasoning.value
		}
		meter.HasOutput = meter.HasOutput || total > tokens.Input
	case tokens.Output > 0:
		tokens.Input = max(total-tokens.Output, 0)
		meter.HasInput = true
	default:
		meter.Total = total
		meter.HasInput = false
		meter.HasOutput = false
	}
}

func replaceUnlessZero(known *int64, reported int64) {
	if reported > 0 {
		*known = reported
	}
}
