package suggest_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/relay"
	"github.com/stile-console/stile/models/suggest"
)

// served gives each model's output price in dollars.
type served map[string]money.Micros

// suggestFrom also requires that the order of the offers changes nothing.
func suggestFrom(t *testing.T, kind channel.Kind, models served) suggest.Models {
	t.Helper()
	candidates := []channel.Candidate{{Upstream: &channel.Upstream{Channel: channel.Channel{Kind: kind}}}}
	var offers []relay.Offer
	for _, model := range slices.Sorted(maps.Keys(models)) {
		rates := price.Rates{Output: models[model] * money.Dollar}
		offers = append(offers, relay.Offer{Model: model, Rates: rates, Candidates: candidates})
	}
	suggested := suggest.From(offers)
	slices.Reverse(offers)
	require.Equal(t, suggested, suggest.From(offers))
	return suggested
}

func TestFromPicksClaudeCodesModels(t *testing.T) {
	for _, c := range []struct {
		name                             string
		models                           served
		main, haiku, sonnet, opus, fable string
	}{
		{
			name: "each alias gets the newest of its family",
			models: served{
				"claude-3-5-haiku-20241022": 4, "claude-haiku-4-5": 5, "claude-3-7-sonnet-20250219": 15,
				"claude-sonnet-4-20250514": 15, "claude-sonnet-4-6": 15, "claude-opus-4-1": 75,
				"claude-opus-4-6": 25, "claude-fable-5": 50, "claude-fable-5-1": 50,
			},
			main: "claude-sonnet-4-6", haiku: "claude-haiku-4-5", sonnet: "claude-sonnet-4-6",
			opus: "claude-opus-4-6", fable: "claude-fable-5-1",
		},
		{
			name:   "a newer Opus leads, and Sonnet stands in for Haiku",
			models: served{"claude-sonnet-4-5": 15, "claude-opus-5": 25},
			main:   "claude-opus-5", haiku: "claude-sonnet-4-5", sonnet: "claude-sonnet-4-5",
			opus: "claude-opus-5", fable: "claude-opus-5",
		},
		{
			name:   "a newer Haiku does not lead",
			models: served{"haiku-5-5": 5, "sonnet-4-5": 15},
			main:   "sonnet-4-5", haiku: "haiku-5-5", sonnet: "sonnet-4-5", opus: "sonnet-4-5", fable: "sonnet-4-5",
		},
		{
			name:   "versions are numbers, in any spelling",
			models: served{"us.Opus-4.10-v1:0": 25, "opus-4-9": 25, "opus-4-20250514": 25},
			main:   "us.Opus-4.10-v1:0", haiku: "us.Opus-4.10-v1:0", sonnet: "us.Opus-4.10-v1:0",
			opus: "us.Opus-4.10-v1:0", fable: "us.Opus-4.10-v1:0",
		},
		{
			name:   "another maker's small model stands in for Haiku",
			models: served{"glm-4.5": 2, "glm-4.6": 2, "glm-4.5-air": 2},
			main:   "glm-4.6", haiku: "glm-4.5-air", sonnet: "glm-4.6", opus: "glm-4.6", fable: "glm-4.6",
		},
		{
			name:   "unknown names go by price",
			models: served{"alpha": 4, "beta": 9, "gamma": 1, "unpriced": 0, "text-embedding": 20},
			main:   "beta", haiku: "gamma", sonnet: "beta", opus: "beta", fable: "beta",
		},
		{
			name:   "one free model stands for all",
			models: served{"local": 0},
			main:   "local", haiku: "local", sonnet: "local", opus: "local", fable: "local",
		},
		{name: "nothing converses", models: served{"voyage-3": 0}},
	} {
		t.Run(c.name, func(t *testing.T) {
			aliases := suggest.Aliases{Haiku: c.haiku, Sonnet: c.sonnet, Opus: c.opus, Fable: c.fable}
			suggested := suggestFrom(t, channel.Anthropic, c.models)
			require.Equal(t, c.main, suggested.Messages)
			require.Equal(t, aliases, suggested.Aliases)
		})
	}
}

func TestFromPicksOpenAIClientsModels(t *testing.T) {
	for _, c := range []struct {
		name            string
		models          served
		chat, responses string
	}{
		{"the newest, not the dearest", served{"gpt-4": 60, "gpt-5": 10, "gpt-5.5": 10}, "gpt-5.5", "gpt-5.5"},
		{"full size within a generation", served{"gpt-5": 10, "gpt-5.4-mini": 4}, "gpt-5", "gpt-5"},
		{"a later generation at any size", served{"gpt-3.5": 2, "gpt-5-mini": 2}, "gpt-5-mini", "gpt-5-mini"},
		{"no premium model", served{"gpt-5": 10, "gpt-5.5-pro": 180, "gpt-6-astra": 50}, "gpt-5", "gpt-5"},
		{"unless it is the only one", served{"gpt-6-astra": 50}, "gpt-6-astra", "gpt-6-astra"},
		{"the dearer of one version", served{"gpt-6-sol": 30, "gpt-6-terra": 15}, "gpt-6-sol", "gpt-6-sol"},
		{"a name without its date", served{"gpt-4o-2024-08-06": 10, "gpt-4o": 10}, "gpt-4o", "gpt-4o"},
		{"sizes are no versions", served{"gpt-4-32k": 9, "gpt-oss-120b": 9, "gpt-4.1": 8}, "gpt-4.1", "gpt-4.1"},
		{"Codex models only for Responses", served{"gpt-5": 10, "gpt-5-codex": 10}, "gpt-5", "gpt-5-codex"},
		{"nothing for chat", served{"gpt-5-codex": 10}, "", "gpt-5-codex"},
		{"GPT before other makers", served{"claude-opus-5": 25, "gpt-5": 10, "ada": 40}, "gpt-5", "gpt-5"},
		{"Gemini is no mini", served{"gemini-pro": 12, "o4-mini": 20, "o1-pro": 600}, "gemini-pro", "gemini-pro"},
		{"no pictures or sound", served{"gpt-image-9": 40, "gpt-9-audio": 80, "qwen3": 1}, "qwen3", "qwen3"},
		{"never an embedding model", served{"text-embedding-3": 1, "Qwen3-Embedding": 1, "bge-m3": 1}, "", ""},
		{"nothing served", nil, "", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			suggested := suggestFrom(t, channel.OpenAI, c.models)
			require.Equal(t, c.chat, suggested.Chat)
			require.Equal(t, c.responses, suggested.Responses)
		})
	}
}
