package listprice_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/modeltest"
)

func TestEntriesCarryEveryKindOfRate(t *testing.T) {
	catalogue := catalogueOn(t, modeltest.New(t), "2026-10-15")
	const noTokens = `"input_usd_micros":0,"output_usd_micros":0,
		"cache_read_usd_micros":null,"cache_write_usd_micros":null`
	for name, want := range map[string]string{
		"claude-sonnet-4-5": `{"input_usd_micros":3000000,"output_usd_micros":15000000,"cache_read_usd_micros":300000,
			"cache_write_usd_micros":3750000,"cache_write_1h_usd_micros":6000000,"search_usd_micros":10000,
			"tiers":[{"above_input_tokens":200000,"input_usd_micros":6000000,"output_usd_micros":22500000,
			"cache_read_usd_micros":600000,"cache_write_usd_micros":7500000,"cache_write_1h_usd_micros":12000000}]}`,
		"gpt-5": `{"input_usd_micros":1250000,"output_usd_micros":10000000,"cache_read_usd_micros":125000,
			"cache_write_usd_micros":null,"search_usd_micros":10000,"file_search_usd_micros":2500,
			"service_percent":{"flex":50,"priority":200}}`,
		"gpt-image-1.5": `{"input_usd_micros":5000000,"output_usd_micros":10000000,"cache_read_usd_micros":2000000,
			"cache_write_usd_micros":null,"input_image_usd_micros":8000000,"output_image_usd_micros":32000000}`,
		// Whisper's hour is listed under two names.
		"whisper-1":          `{` + noTokens + `,"unit":"second","unit_usd_micros":100}`,
		"orpheus-v1-english": `{` + noTokens + `,"unit":"million_characters","unit_usd_micros":22000000}`,
	} {
		entry, found := catalogue.Find(name)
		require.True(t, found, name)
		assert.JSONEq(t, want, string(modeltest.Must(json.Marshal(entry.Rates))), name)
	}
}

func TestTheClockPicksAmongDatedPrices(t *testing.T) {
	w := modeltest.New(t)
	for _, step := range []struct {
		day, model string
		input      money.Micros
		services   int
	}{
		{"2026-07-29", "gpt-5.6-luna", 1_000_000, 0},
		{"2026-07-30", "gpt-5.6-luna", 200_000, 0},
		{"2026-10-12", "gpt-5.6-luna", 200_000, 2},
		// At noon DeepSeek asks half of this.
		{"2026-10-13", "deepseek-v4-pro", 1_320_000, 0},
		{"2026-12-31", "gemini-3.8-flash", 750_000, 0},
		{"2027-01-01", "gemini-3.8-flash", 1_500_000, 0},
	} {
		entry, _ := catalogueOn(t, w, step.day).Find(step.model)
		assert.Equal(t, step.input, entry.Rates.Input, step)
		assert.Len(t, entry.Rates.ServicePercent, step.services, step)
	}
}

func TestTheMakerComesFirstAndThenTheDearestHost(t *testing.T) {
	w := modeltest.New(t)
	host := func(id, prices string) string {
		return `{"id":"` + id + `","name":"` + id + `","models":[` +
			listed("org/open-weights", prices) + "," + listed("gpt-4o-20240806", prices) + `]}`
	}
	_, err := importList(t, w, "["+host("cheap", `{"input_mtok":1}`)+","+host("dear", `{"input_mtok":9}`)+","+
		host("fair", `{"input_mtok":5}`)+"]")
	require.NoError(t, err)
	catalogue := modeltest.Must(w.ListPrices.Catalogue(t.Context()))
	for name, provider := range map[string]string{"open-weights": "dear", "gpt-4o-20240806": "OpenAI"} {
		entry, _ := catalogue.Find(name)
		assert.Equal(t, provider, entry.Provider, name)
	}
}
