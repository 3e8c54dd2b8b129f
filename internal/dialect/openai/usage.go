package openai

import (
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// MeterUsage reads counts whose cached parts are inside the input. The dialects differ in their names for the two.
func MeterUsage(meter *dialect.Meter, usage gjson.Result, inputName, outputName string) {
	if !usage.IsObject() {
		return
	}
	if jsonbody.ReadCount(&meter.Tokens.Input, usage.Get(inputName)) {
		meter.HasInput = true
	}
	if jsonbody.ReadCount(&meter.Tokens.Output, usage.Get(outputName)) {
		meter.HasOutput = true
	}
	details := usage.Get(inputName + "_details")
	jsonbody.ReadCount(&meter.Tokens.CacheRead, details.Get("cached_tokens"))
	jsonbody.ReadCount(&meter.Tokens.CacheWrite, details.Get("cache_write_tokens"))
	// This is DeepSeek's name for cache reads.
	var hits int64
	jsonbody.ReadCount(&hits, usage.Get("prompt_cache_hit_tokens"))
	meter.Tokens.CacheRead = max(meter.Tokens.CacheRead, hits)
}
