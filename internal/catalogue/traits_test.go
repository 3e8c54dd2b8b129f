package catalogue_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/internal/catalogue"
)

func TestTraitsAreFoundUnderEachSpellingOfAName(t *testing.T) {
	for model, limit := range map[string]int64{
		"claude-sonnet-4-20250514":                   64000,
		"claude-opus-4-20250514":                     32000,
		"us.anthropic.claude-opus-4-1-20250805-v1:0": 32000,
		"anthropic/Claude-Opus-4.5":                  64000,
		"claude-opus-4-8":                            128000,
		"claude-3-5-haiku-latest":                    8192,
		"claude-opus-4@20250514":                     32000,
		"gpt-4o-mini":                                16384,
		"gpt-4.1-nano":                               32768,
		"gpt-5-chat-latest":                          16384,
		"gpt-5.6-sol":                                128000,
		"models/gemini-2.5-flash":                    65535,
		"a-model-of-tomorrow":                        8192,
		"":                                           8192,
	} {
		assert.Equal(t, limit, catalogue.TraitsOf(model).OutputLimit, model)
	}
}

func TestNearestIsAnEffortThatTheModelTakes(t *testing.T) {
	for _, row := range []struct {
		model        string
		wanted, want catalogue.Effort
	}{
		{"gpt-5-2025-08-07", catalogue.None, catalogue.Minimal},
		{"gpt-5.2", catalogue.None, catalogue.None},
		{"gpt-5.2", catalogue.Minimal, catalogue.Low},
		{"gpt-5.3-codex", catalogue.Max, catalogue.ExtraHigh},
		{"gemini-3-pro-preview", catalogue.Medium, catalogue.High},
		{"gpt-4o", catalogue.High, ""},
	} {
		assert.Equal(t, row.want, catalogue.TraitsOf(row.model).Nearest(row.wanted), row.model)
	}
}
