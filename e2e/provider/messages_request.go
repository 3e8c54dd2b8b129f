package provider

import (
	"math"
	"net/http"

	"github.com/tidwall/gjson"
)

const (
	countFields = "model! messages! system tools tool_choice thinking output_config cache_control context_management "
	// generationFields are refused in a request to count tokens.
	generationFields = "max_tokens! stream temperature top_p top_k stop_sequences metadata service_tier safeguards"

	mostCacheMarks = 4
	smallestBudget = 1024
)

func routeMessages(in *reader, r *http.Request) bool {
	in.readModelAndStream()
	in.require(r.Header.Get("Anthropic-Version") != "", "anthropic-version is required")
	in.Counts = r.URL.Path == "/v1/messages/count_tokens"
	return in.Counts || r.URL.Path == "/v1/messages"
}

func readMessages(in *reader) {
	names := countFields
	if !in.Counts {
		names += generationFields
	}
	body := in.cacheable(in.Body, "the request", names)
	in.Limit = body["max_tokens"].Int()
	in.require(in.Counts || in.Limit > 0, "max_tokens must be at least 1")
	in.readAnthropicTools(body)
	in.readAnthropicHistory(body)
	in.require(in.CacheMarks <= mostCacheMarks, "at most 4 blocks may have cache_control, found %d", in.CacheMarks)

	in.readStops(body["stop_sequences"], math.MaxInt)
	in.readSampling(body["temperature"], body["top_p"], 1)
	in.require(!body.has("top_k") || !in.model.RefusesSampling, "this model does not support top_k")
	in.readThinking(body)

	output := in.object(body["output_config"], "output_config", "effort format")
	in.Effort = output["effort"].Str
	schema := in.object(output["format"], "output_config.format", "type! schema!")["schema"]
	in.checkOutputSchema(schema)
	in.Format = in.readJSONSchema(schema)
}

// cacheable reads an object that may have a cache mark.
func (in *reader) cacheable(value gjson.Result, what, names string) fields {
	found := in.object(value, what, names+" cache_control")
	if found.has("cache_control") {
		in.object(found["cache_control"], "cache_control", "type! ttl scope")
		in.CacheMarks++
	}
	return found
}

func (in *reader) readThinking(body fields) {
	if !body.has("thinking") {
		return
	}
	thinking := in.object(body["thinking"], "thinking", "type! budget_tokens display")
	switch in.oneOf(thinking["type"], "thinking.type", "enabled adaptive disabled") {
	case "enabled":
		in.Budget = thinking["budget_tokens"].Int()
		in.require(!in.model.RefusesBudget, "this model does not support thinking.type enabled")
		in.require(in.Budget >= smallestBudget, "budget_tokens must be at least 1024")
		in.require(in.Counts || in.Budget < in.Limit, "max_tokens must be greater than budget_tokens")
		in.require(in.Choice == "" || in.Choice == "none", "thinking may not be enabled when a tool is forced")
	case "adaptive":
		in.require(!in.model.RefusesAdaptive, "this model does not support adaptive thinking")
		in.require(!thinking.has("budget_tokens"), "adaptive thinking takes no budget_tokens")
	default:
		return
	}
	in.Thinks = true
	in.require(in.Temperature == nil || *in.Temperature == 1, "temperature may only be 1 while thinking")
	in.require(!body.has("top_k"), "top_k must be unset while thinking")
}

func (in *reader) readAnthropicTools(body fields) {
	for _, value := range body["tools"].Array() {
		tool := in.cacheable(value, "a tool",
			"name! input_schema! description type strict defer_loading eager_input_streaming")
		schema := in.readJSONSchema(tool["input_schema"])
		in.Tools = append(in.Tools, Tool{Name: tool["name"].Str, Description: tool["description"].Str, Schema: schema})
	}
	if !body.has("tool_choice") {
		return
	}
	choice := in.object(body["tool_choice"], "tool_choice", "type! name disable_parallel_tool_use")
	in.NotParallel = choice["disable_parallel_tool_use"].Bool()
	switch in.oneOf(choice["type"], "tool_choice.type", "auto none any tool") {
	case "none":
		in.object(body["tool_choice"], "tool_choice none", "type")
		in.Choice = "none"
	case "any":
		in.Choice = "required"
	case "tool":
		in.Choice = in.text(choice["name"], "tool_choice.name")
	}
}
