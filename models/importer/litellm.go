package importer

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/price"
)

// readLiteLLM reads model_prices_and_context_window.json, whose costs are dollars per token.
func readLiteLLM(text string) (parsed, error) {
	var entries map[string]json.RawMessage
	if err := json.Unmarshal([]byte(text), &entries); err != nil {
		line := 1
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			line += strings.Count(text[:syntax.Offset], "\n")
		}
		return nil, fault.Invalid("", "Row %d: %s", line, phrase.New("The file is not valid JSON: %s.", check.Clip(err.Error(), 120)))
	}
	return func(r *run) error {
		book, err := r.priceBook()
		r.total = len(entries)
		for _, model := range slices.Sorted(maps.Keys(entries)) {
			if err != nil {
				break
			}
			err = book.putLiteLLM(strings.TrimSpace(model), entries[model])
			r.step()
		}
		return err
	}, nil
}

func (b priceBook) putLiteLLM(model string, entry json.RawMessage) error {
	var fields map[string]json.RawMessage
	_ = json.Unmarshal(entry, &fields) // An entry that is no object has no price.
	perMillion := func(name string) *money.Micros { return microsOf(strings.Trim(string(fields[name]), `" `), "1e6") }
	item := phrase.New("Price of %s", check.Clip(model, 120))
	input := price.Input{
		Pattern: &model, Input: perMillion("input_cost_per_token"), Output: perMillion("output_cost_per_token"),
		CacheRead: check.Given(perMillion("cache_read_input_token_cost")), CacheWrite: check.Given(perMillion("cache_creation_input_token_cost")),
	}
	switch {
	case model == "sample_spec" || strings.Contains(model, "*"):
		b.skip(b.count, item, "It is a sample or a pattern, not a model.")
	case input.Input == nil || input.Output == nil:
		b.skip(b.count, item, "It lacks an input or an output price per token, and none is guessed.")
	default:
		if err := b.put(input); err != nil {
			return b.skipRefused(b.count, item, err)
		}
		if slices.ContainsFunc(slices.Collect(maps.Keys(fields)), func(name string) bool { return strings.HasPrefix(name, "input_cost_per_token_above_") }) {
			b.note(item, "Only its base rate came along, not the one for long prompts.")
		}
	}
	return nil
}
