package listprice_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/modeltest"
)

func listInput(t *testing.T, w *modeltest.World, model string) money.Micros {
	t.Helper()
	entry, _ := modeltest.Must(w.ListPrices.Catalogue(t.Context())).Find(model)
	return entry.Rates.Input
}

func TestAnImportedListServesEveryReplicaUntilTheBinarysIsNewer(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		catalogueOn(t, w, "2026-11-20")
		replica := modeltest.Open(t, w.Database.Replica(t))
		require.EqualValues(t, 2_500_000, listInput(t, replica, "gpt-4o"))

		modeltest.Must(importList(t, w, listOf(listed("gpt-4o", dearer), listed("gpt-9", dearer))))
		require.NoError(t, replica.DB.Sync(t.Context()))
		review := modeltest.Must(replica.ListPrices.Review(t.Context()))
		assert.Equal(t, "2026-11-20", review.Date)
		assert.True(t, review.Imported)
		for model, want := range map[string]money.Micros{"gpt-4o": 5_000_000, "gpt-9": 5_000_000, "gpt-5": 1_250_000} {
			assert.Equal(t, want, listInput(t, replica, model), model)
		}

		// This is how the file looks to a binary that came out after it.
		w.Database.Exec(t, "UPDATE price_catalogue SET listed_on = '2026-01-01'")
		assert.EqualValues(t, 2_500_000, listInput(t, modeltest.Open(t, w.Database.Replica(t)), "gpt-4o"))

		require.NoError(t, w.ListPrices.DropImported(t.Context()))
		assert.Zero(t, listInput(t, w, "gpt-9"))
		assert.Equal(t, 2, rows(t, w, "audit_events WHERE target_type = 'catalogue'"))
	})
}

func TestAbsurdEntriesAreListedAndNotTaken(t *testing.T) {
	w := modeltest.New(t)
	for prices, why := range map[string]string{
		`{"input_mtok":5000,"output_mtok":20}`:         "$5,000.00 a million tokens is absurd",
		`{"input_mtok":0.0000025}`:                     "absurd",
		`{"input_mtok":1e300}`:                         "absurd",
		`{"input_mtok":-1,"output_mtok":2}`:            "an amount from $0.00",
		`{"input_mtok":0,"output_mtok":0}`:             "zero or missing",
		`[]`:                                           "zero or missing",
		`{"input_mtok":null,"output_mtok":2}`:          "lacks an input",
		`{"input_mtok":2,"output_mtok":null}`:          "lacks an input",
		`null`:                                         "zero or missing",
		`{"input_mtok":"cheap"}`:                       "not numbers",
		`{"input_mtok":1,"moons_kcount":2}`:            "moons_kcount",
		`{"requests_kcount":1,"audio_hours":1}`:        "two units",
		`{"input_mtok":1,"web_searches_kcount":99000}`: "absurd",
		`{"input_mtok":{"base":1,"tiers":[{"start":2e5,"price":9000}]}}`: "absurd",
	} {
		list := listOf(listed("gpt-4o", prices), listed("gpt-9", prices), listed("gpt-8", dearer))
		result, err := importList(t, w, list)
		require.NoError(t, err)
		require.Len(t, result.Refused, 2, prices)
		assert.ErrorContains(t, result.Refused[0].Why, why, prices)
		assert.EqualValues(t, 2_500_000, listInput(t, w, "gpt-4o"), prices)
		assert.Zero(t, listInput(t, w, "gpt-9"), prices)
	}
}

func TestImportRefusesAListThatIsEmptyOrMisdated(t *testing.T) {
	w := modeltest.New(t)
	catalogueOn(t, w, "2026-11-20")
	dated := func(day string) string {
		return `{"date":"` + day + `","providers":` + listOf(listed("a", dearer)) + `}`
	}
	for text, why := range map[string]string{
		listOf(listed("a", `{"input_mtok":9000}`)): "No entry can be taken. a: $9,000.00",
		`[]`: "no provider", `[{"model":"gpt-4o"}]`: "no provider",
		dated("2026-10-14"): "is newer", dated("2026-11-21"): "not a day", dated("soon"): "not a day",
	} {
		assert.ErrorContains(t, modeltest.Failure(importList(t, w, text)), why)
	}
	assert.Zero(t, rows(t, w, "price_catalogue"))
	modeltest.Must(importList(t, w, dated("2026-11-01")))
	assert.Equal(t, "2026-11-01", modeltest.Must(w.ListPrices.Catalogue(t.Context())).Date)
}
