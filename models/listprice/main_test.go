package listprice_test

import (
	"testing"
	"time"

	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/listprice"
	"github.com/stile-console/stile/models/modeltest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// catalogueOn moves a world's clock on to noon of a day.
func catalogueOn(t *testing.T, w *modeltest.World, day string) *listprice.Catalogue {
	t.Helper()
	noon := modeltest.Must(time.Parse(time.DateOnly, day)).Add(12 * time.Hour)
	w.Clock.Advance(noon.Sub(w.Clock.Now()))
	return modeltest.Must(w.ListPrices.Catalogue(t.Context()))
}
