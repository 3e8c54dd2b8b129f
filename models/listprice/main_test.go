package listprice_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/listprice"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/price"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// listOf is a catalogue in which OpenAI has these models.
func listOf(models ...string) string {
	return `[{"id":"openai","name":"OpenAI","api_pattern":"x","models":[` + strings.Join(models, ",") + `]}]`
}

func listed(id, prices string) string {
	return fmt.Sprintf(`{"id":%q,"match":{"equals":%[1]q},"prices":%s}`, id, prices)
}

func importList(t *testing.T, w *modeltest.World, text string) (listprice.Imported, error) {
	t.Helper()
	file, err := listprice.Parse([]byte(text))
	require.NoError(t, err)
	return db.Make(t.Context(), w.DB, func(tx *db.Tx) (listprice.Imported, error) { return listprice.Import(tx, file) })
}

func adopt(t *testing.T, w *modeltest.World, percent int64, models ...string) listprice.Result {
	t.Helper()
	result, err := w.ListPrices.Adopt(t.Context(), listprice.Request{Models: models, Percent: &percent})
	require.NoError(t, err)
	return result
}

// priceOf gives the price that the relay would charge a model at.
func priceOf(t *testing.T, w *modeltest.World, model string) price.Price {
	t.Helper()
	found, priced := modeltest.Must(w.Prices.Table(t.Context())).Match(model)
	require.True(t, priced, model)
	return found
}

func rows(t *testing.T, w *modeltest.World, from string) (count int) {
	t.Helper()
	require.NoError(t, w.DB.Read(t.Context()).Raw("SELECT COUNT(*) FROM "+from).Scan(&count).Error)
	return count
}

// catalogueOn moves a world's clock on to noon of a day.
func catalogueOn(t *testing.T, w *modeltest.World, day string) *listprice.Catalogue {
	t.Helper()
	noon := modeltest.Must(time.Parse(time.DateOnly, day)).Add(12 * time.Hour)
	w.Clock.Advance(noon.Sub(w.Clock.Now()))
	return modeltest.Must(w.ListPrices.Catalogue(t.Context()))
}
