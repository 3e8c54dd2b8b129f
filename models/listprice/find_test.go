package listprice_test

import (
	"fmt"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/modeltest"
)

func TestFindReadsDatedAndPrefixedNames(t *testing.T) {
	catalogue := catalogueOn(t, modeltest.New(t), "2026-10-15")
	for want, names := range map[string][]string{
		"Anthropic claude-sonnet-4-5": {
			"claude-sonnet-4-5-20250929", "anthropic/claude-sonnet-4.5", "Claude-Sonnet-4-5", "claude-sonnet-4-5@20250929",
			"us.anthropic.claude-sonnet-4-5-20250929-v1:0", "bedrock/global.anthropic.claude-sonnet-4-5-20250929-v1:0",
			"openrouter/anthropic/claude-sonnet-4.5", "claude-sonnet-4-5-latest",
		},
		"Anthropic claude-sonnet-4-0": {"claude-sonnet-4-20250514", "claude-sonnet-4@20250514", "claude-sonnet-4"},
		"Anthropic claude-3-5-sonnet": {"anthropic.claude-3-5-sonnet-20241022-v2:0", "claude-3-5-sonnet-v2@20241022"},
		"Anthropic claude-opus-4-6":   {"eu.anthropic.claude-opus-4-6-v1", "claude-opus-4-6@default"},
		"OpenAI gpt-4o":               {"gpt-4o", "openai/gpt-4o-2024-08-06", "azure/GPT-4o-20241120", "gpt-4o-2027-01-31"},
		"OpenAI gpt-4o-2024-05-13":    {"gpt-4o-2024-05-13", "openai/gpt-4o-20240513"},
		"OpenAI gpt-4o-mini":          {"gpt-4o-mini-2024-07-18"},
		"OpenAI gpt-5-pro":            {"gpt-5-pro-2025-10-06"},
		"Google gemini-2.5-pro": {
			"models/gemini-2.5-pro", "gemini-2.5-pro-preview-05-06", "publishers/google/models/gemini-2.5-pro",
		},
		"Google gemini-2.5-pro-tts":        {"gemini-2.5-pro-preview-tts"},
		"Google gemini-2.0-flash":          {"gemini-2.0-flash-001"},
		"Google gemini-2.5-flash-lite":     {"gemini-2.5-flash-lite-preview-09-2025"},
		"Deepseek deepseek-v3.2":           {"deepseek-v3-2-251201", "deepseek-ai/DeepSeek-V3.2"},
		"Z.AI GLM-5.2":                     {"glm-5.2", "z-ai/glm-5.2"},
		"AWS Bedrock amazon.nova-pro-v1:0": {"us.amazon.nova-pro-v1:0"},
	} {
		for _, name := range names {
			entry, found := catalogue.Find(name)
			assert.True(t, found, name)
			assert.Equal(t, want, entry.Provider+" "+entry.Name, name)
		}
	}
}

func TestFindNeverFallsToAnotherModel(t *testing.T) {
	catalogue := catalogueOn(t, modeltest.New(t), "2026-10-15")
	for _, name := range []string{
		"", "/", "claude", "claude-sonnet-4-9", "claude-sonnet-4-50", "claude-sonnet-4-5-1", "claude-opus-4-10",
		"claude-opus-4-6-fast-v9", "claude-2-5", "claude-sonnet-4-5[1m]", "gpt-5.1-pro", "gpt-5-nano-pro", "gpt-5.99",
		"gpt-4o-tts", "gpt-5-search-api", "gemini-2.5-pro-ultra", "gemini-3.8-flash-tts", "gemini-3.8-flash-image",
		"kimi-k2.5-turbo", "deepseek-v4-flash-max", "ministral-3b-latest", "gpt-4o:free", "deepseek/deepseek-r1:free",
		"amazon.titan-embed-text-v9:0", "ft:gpt-4.1:acme::abc",
		// These are listed, but at their price for text alone, at none, or by something that a price cannot count.
		"gpt-4o-audio-preview", "openai/gpt-4o-mini-search-preview", "gpt-4o-search-preview", "gpt-5-image",
		"gemma-4-31b-it", "mistral-ocr-latest", "sonar-deep-research",
	} {
		entry, found := catalogue.Find(name)
		assert.False(t, found, "%s found %s", name, entry.Name)
	}
}

func TestFindGivesOneAnswerToManyCallers(t *testing.T) {
	catalogue := catalogueOn(t, modeltest.New(t), "2026-10-15")
	var callers sync.WaitGroup
	for range 8 {
		callers.Go(func() {
			for day := 1; day <= 28; day++ {
				entry, _ := catalogue.Find(fmt.Sprintf("gpt-4o-2027-02-%02d", day))
				assert.Equal(t, "gpt-4o", entry.Name)
			}
		})
	}
	callers.Wait()
}

func TestAskingAgainAllocatesNothing(t *testing.T) {
	w := modeltest.New(t)
	allocations := testing.AllocsPerRun(1000, func() {
		catalogue, _ := w.ListPrices.Catalogue(t.Context())
		catalogue.Find("anthropic/claude-sonnet-4.5")
		catalogue.Find("no-such-model")
	})
	require.Zero(t, allocations)
}

func TestFindGivesAHostsPriceForOpenAIsOpenModels(t *testing.T) {
	entry, found := catalogueOn(t, modeltest.New(t), "2026-10-15").Find("openai/gpt-oss-120b")
	require.True(t, found)
	assert.NotEqual(t, "OpenAI", entry.Provider)
}
