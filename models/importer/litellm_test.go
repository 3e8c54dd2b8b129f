package importer_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/importer"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/price"
)

func liteLLMFile() importer.Job {
	return importer.Job{Kind: importer.Prices, Data: modeltest.Must(os.ReadFile("testdata/litellm.json"))}
}

func notesOf(t *testing.T, w *modeltest.World, job importer.Job) (notes []string) {
	t.Helper()
	for _, note := range modeltest.Must(importer.Run(t.Context(), w.Stores, job)).Notes {
		notes = append(notes, note.Item.String()+": "+note.Why.String())
	}
	return notes
}

func ratesOf(t *testing.T, w *modeltest.World, model string) price.Rates {
	t.Helper()
	found, priced := modeltest.Must(w.Prices.Table(t.Context())).Match(model)
	require.True(t, priced, model)
	return found.Rates
}

func TestLiteLLMsRatesChargeWhatProvidersDo(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		assert.Equal(t, "Prices +13 ~0 =0 -7", summary(t, w, liteLLMFile()))
		assert.Equal(t, "Prices +0 ~0 =13 -7", summary(t, w, liteLLMFile()))
		type tokens = price.Tokens
		type details = dialect.Details
		small := tokens{Input: 1000, Output: 100}
		for _, call := range []struct {
			model string
			tokens
			details
			want money.Micros
		}{
			{"long", tokens{Input: 200_000, Output: 100, CacheRead: 199_000}, details{}, 64_200},
			{"long", tokens{Input: 201_000, Output: 100, CacheRead: 200_000}, details{}, 108_250},
			{"long", tokens{Input: 201_000, CacheWrite: 201_000}, details{CacheWrite1h: 1000}, 1_512_000},
			{"long", tokens{Input: 3000, CacheWrite: 3000}, details{CacheWrite1h: 1000, Searches: 2}, 33_500},
			{"long", small, details{Service: "priority", Region: "us"}, 9900},
			{"served", small, details{Service: "priority"}, 4900},
			{"served", small, details{Service: "flex"}, 1400},
			{"served", small, details{InputAudio: 1000, OutputAudio: 100}, 38_400},
			{"served", tokens{Input: 1000, CacheRead: 1000}, details{}, 500},
			{"qwen-bands", tokens{Input: 32_000, Output: 100}, details{}, 32_400},
			{"dashscope/qwen-bands", tokens{Input: 32_001, Output: 100}, details{}, 64_802},
			{"zero-cache", tokens{Input: 1000, CacheRead: 500, CacheWrite: 500}, details{}, 1000},
			{"wrong-hour", tokens{Input: 1000, CacheWrite: 1000}, details{CacheWrite1h: 1000}, 500},
			{"web-search-preview", small, details{}, 51_200},
			{"vectors", tokens{Input: 1000}, details{}, 20},
			{"listener", tokens{}, details{Seconds: 60}, 6000},
			{"speaker", tokens{}, details{Characters: 1000}, 15_000},
			{"ranker", tokens{Input: 1000}, details{}, 2000},
			{"painter", tokens{}, details{Images: 2}, 80_000},
			{"token-painter", tokens{Input: 100, Output: 1000}, details{Images: 1}, 40_500},
			{"token-painter", tokens{}, details{Images: 1}, 40_000},
		} {
			charged := ratesOf(t, w, call.model).Charge(price.Usage{Tokens: call.tokens, Details: call.details})
			assert.Equal(t, call.want, charged, "%+v", call)
		}
	})
}

func TestLiteLLMsZerosAndSlipsAreListedAndNotTaken(t *testing.T) {
	w := modeltest.New(t)
	summary(t, w, file(importer.Prices, "pattern,input,output\nunknown,0,0\n"))
	notes := notesOf(t, w, liteLLMFile())
	assert.Contains(t, notes[0], "unknown: Its tokens are free here")
	for _, want := range []string{
		"unknown: Its price is zero or missing", "unknown-output: It lacks an input or an output price",
		"slipped: $5,000.00 a million tokens is absurd", "text-rate-audio: It is named for audio",
		"fallback_generalizations: It is a sample", "wrong-hour: Its rate for an hour's cache is absurd",
		"painter: This is the price of its plain size",
	} {
		assert.Contains(t, strings.Join(notes, "\n"), "Price of "+want)
	}
	_, priced := modeltest.Must(w.Prices.Table(t.Context())).Match("slipped")
	assert.False(t, priced)
}

func TestADryRunSaysWhichStoredPricesWouldChange(t *testing.T) {
	w := modeltest.New(t)
	summary(t, w, file(importer.Prices, "pattern,input,output,search\nzero-cache,1,3,0.02\n"))
	job := liteLLMFile()
	job.DryRun = true
	assert.Equal(t, "Price of zero-cache: It changes: output $3.00 → $2.00.", notesOf(t, w, job)[0])
	assert.Len(t, all[price.Price](t, w), 1)

	summary(t, w, liteLLMFile())
	assert.True(t, ratesOf(t, w, "zero-cache").Equal(price.Rates{Input: 1e6, Output: 2e6, Search: new(2 * money.Cent)}))
}
