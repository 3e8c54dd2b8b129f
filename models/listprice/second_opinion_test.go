package listprice_test

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/price"
)

// mainModels must agree on every call without a service tier.
var mainModels = []string{
	"claude-sonnet-4-5", "claude-sonnet-4-6", "claude-opus-4-6", "claude-opus-5", "claude-haiku-4-5", "claude-haiku-5-5",
	"gpt-4o", "gpt-4o-mini", "gpt-4.1", "gpt-5", "gpt-5.4", "gpt-5.5", "gpt-5.6-luna", "o3", "text-embedding-3-small",
	"gemini-2.5-pro", "gemini-2.5-flash", "gemini-3.1-pro-preview", "gemini-3-pro-image-preview", "gemini-3.8-flash",
	"grok-4.5", "deepseek-chat", "deepseek-v4-pro", "kimi-k2.5", "GLM-5.2", "minimax-m3", "sonar-pro",
}

// evenServices have rates that are one whole percentage of their plain ones, so those must agree too.
var evenServices = []string{"gpt-4o", "gpt-4.1", "gpt-5", "gpt-5.6-luna"}

func callsToCompare() map[string]price.Usage {
	short := price.Tokens{Input: 9137, Output: 811}
	cached := price.Tokens{Input: 90_001, Output: 703, CacheRead: 70_003, CacheWrite: 11_007}
	long := price.Tokens{Input: 600_011, Output: 4099, CacheRead: 400_009, CacheWrite: 50_021}
	return map[string]price.Usage{
		"short": {Tokens: short}, "cached": {Tokens: cached}, "long": {Tokens: long},
		"at 200,000":    {Tokens: price.Tokens{Input: 200_000, Output: 100, CacheRead: 199_000}},
		"above 200,000": {Tokens: price.Tokens{Input: 200_001, Output: 100, CacheRead: 199_000}},
		"at 272,000":    {Tokens: price.Tokens{Input: 272_000, Output: 100}},
		"above 272,000": {Tokens: price.Tokens{Input: 272_001, Output: 100}},
		"an hour":       {Tokens: cached, Details: dialect.Details{CacheWrite1h: 5003}},
		"an hour, long": {Tokens: long, Details: dialect.Details{CacheWrite1h: 5003}},
		"searches":      {Tokens: short, Details: dialect.Details{Searches: 3}},
		"audio":         {Tokens: short, Details: dialect.Details{InputAudio: 4001, OutputAudio: 307}},
		"images":        {Tokens: short, Details: dialect.Details{InputImage: 4001, OutputImage: 307}},
		"seconds":       {Details: dialect.Details{Seconds: 601}},
		"priority":      {Tokens: cached, Details: dialect.Details{Service: dialect.Priority, Searches: 1}},
		"priority long": {Tokens: long, Details: dialect.Details{Service: dialect.Priority}},
		"flex":          {Tokens: cached, Details: dialect.Details{Service: dialect.Flex}},
		"flex long":     {Tokens: long, Details: dialect.Details{Service: dialect.Flex}},
	}
}

type opinion struct {
	Provider, Model string
	Dollars         map[string]float64
}

func askGenAIPrices(t *testing.T, at time.Time, usages map[string]price.Usage) []opinion {
	var calls []map[string]any
	for name, u := range usages {
		calls = append(calls, map[string]any{"name": name, "service": u.Service, "usage": map[string]int64{
			"input_tokens": u.Input, "output_tokens": u.Output,
			"cache_read_tokens": u.CacheRead, "cache_write_tokens": u.CacheWrite,
			"cache_write_1h_tokens": u.CacheWrite1h,
			"input_audio_tokens":    u.InputAudio, "output_audio_tokens": u.OutputAudio,
			"input_image_tokens": u.InputImage, "output_image_tokens": u.OutputImage,
			"web_searches": u.Searches, "audio_seconds": u.Seconds, "input_audio_seconds": u.Seconds,
		}})
	}
	providers := []string{
		"anthropic", "openai", "google", "x-ai", "deepseek", "mistral", "moonshotai",
		"zai", "zhipuai", "minimax", "meta", "cohere", "perplexity", "voyageai",
	}
	question := modeltest.Must(json.Marshal(map[string]any{"at": at, "providers": providers, "calls": calls}))
	node := exec.CommandContext(t.Context(), "node", "testdata/second_opinion.mjs")
	node.Stdin, node.Stderr = bytes.NewReader(question), os.Stderr
	answer, err := node.Output()
	require.NoError(t, err, "this needs Node, and the packages that make test-tools installs")
	var opinions []opinion
	require.NoError(t, json.Unmarshal(answer, &opinions))
	return opinions
}

func TestGenAIPricesAgreesOnCharges(t *testing.T) {
	w, usages := modeltest.New(t), callsToCompare()
	for _, day := range []string{"2026-10-15", "2027-01-02"} {
		catalogue := catalogueOn(t, w, day)
		tally := map[string]int{}
		var compared []string
		// 02:00 UTC is in DeepSeek's dear hours, which are those that the catalogue takes.
		for _, theirs := range askGenAIPrices(t, w.Clock.Now().Add(-10*time.Hour), usages) {
			entry, found := catalogue.Find(theirs.Model)
			if !found {
				tally["models not offered"]++
				continue
			}
			if entry.Provider != theirs.Provider {
				tally["models resold, and priced as their maker's"]++
				continue
			}
			compared = append(compared, theirs.Model)
			for name, dollars := range theirs.Dollars {
				usage := usages[name]
				excess := float64(entry.Rates.Charge(usage)) - dollars*1e6
				assert.Greater(t, excess, -0.001, "%s, %s: it sells below list", theirs.Model, name)
				if excess < 1.001 {
					tally["charges equal"]++
					continue
				}
				tally["charges above"]++
				t.Logf("%s, %s: %.2f%% above", theirs.Model, name, excess/dollars/1e4)
				mustAgree := mainModels
				if usage.Service != "" {
					mustAgree = evenServices
				}
				assert.False(t, slices.Contains(mustAgree, theirs.Model), "%s, %s: it is above list", theirs.Model, name)
			}
		}
		t.Logf("%s: %d models compared; %v", day, len(compared), tally)
		assert.Subset(t, compared, mainModels)
		assert.Greater(t, tally["charges equal"], 25*tally["charges above"])
	}
}
