package listprice_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/listprice"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/price"
)

const dearer = `{"input_mtok":5,"output_mtok":20}`

func changesOf(t *testing.T, w *modeltest.World) []listprice.Change {
	t.Helper()
	return modeltest.Must(w.ListPrices.Review(t.Context())).Changes
}

func TestANewerListChangesOnlyWhatIsApplied(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx := t.Context()
		setByHand(t, w, "o3", 0)
		adopted := adopt(t, w, 150, "gpt-4.1", "gpt-4o-2024-08-06", "gpt-5", "o1").Items
		for _, edited := range adopted[2:] {
			modeltest.Must(w.Prices.Update(ctx, edited.ID, price.Input{Input: new(money.Dollar)}))
		}
		require.Empty(t, changesOf(t, w))

		newer := listOf(listed("gpt-4.1", dearer), listed("gpt-4o", dearer),
			listed("gpt-5", dearer), listed("o3", dearer))
		imported := modeltest.Must(importList(t, w, newer))
		changes := changesOf(t, w)
		require.Len(t, changes, 3)
		assert.Equal(t, changes, imported.Changes)
		assert.Equal(t, []bool{false, false, true}, []bool{changes[0].ByHand, changes[1].ByHand, changes[2].ByHand})
		assert.EqualValues(t, 3_750_000, priceOf(t, w, "gpt-4o-2024-08-06").Input)

		modeltest.Must(w.ListPrices.Apply(ctx, []string{changes[1].Stamp}))
		assert.True(t, priceOf(t, w, "gpt-4o-2024-08-06").Equal(price.Rates{Input: 7_500_000, Output: 30_000_000}))
		assert.EqualValues(t, 3_000_000, priceOf(t, w, "gpt-4.1").Input)

		modeltest.Must(w.ListPrices.Keep(ctx, []string{changes[2].Stamp}))
		assert.Equal(t, money.Dollar, priceOf(t, w, "gpt-5").Input)
		assert.Equal(t, changes[:1], changesOf(t, w))
		assert.Equal(t, 1, rows(t, w, "audit_events WHERE action = 'price.keep'"))

		modeltest.Must(importList(t, w, listOf(listed("gpt-4o", dearer), listed("gpt-5", `{"input_mtok":6}`))))
		again := changesOf(t, w)
		require.Len(t, again, 1)
		assert.Equal(t, "gpt-5", again[0].Price.Pattern)
		assert.True(t, again[0].ByHand)
	})
}

func TestApplyRefusesWhatIsNoLongerAsShown(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx := t.Context()
		second := adopt(t, w, 100, "gpt-4o", "gpt-5").Items[1]
		modeltest.Must(importList(t, w, listOf(listed("gpt-4o", dearer), listed("gpt-5", dearer))))
		for _, meanwhile := range []func(){
			func() { modeltest.Must(w.Prices.Update(ctx, second.ID, price.Input{Output: new(money.Dollar)})) },
			func() {
				modeltest.Must(importList(t, w, listOf(listed("gpt-4o", dearer), listed("gpt-5", `{"input_mtok":9}`))))
			},
			func() { require.NoError(t, w.Prices.Delete(ctx, second.ID)) },
		} {
			shown := changesOf(t, w)
			meanwhile()
			_, err := w.ListPrices.Apply(ctx, []string{shown[0].Stamp, shown[1].Stamp})
			modeltest.RequireFault(t, fault.CodeConflict, err)
			assert.EqualValues(t, 2_500_000, priceOf(t, w, "gpt-4o").Input)
		}
		modeltest.RequireFault(t, fault.CodeInvalid, modeltest.Failure(w.ListPrices.Apply(ctx, nil)))
	})
}

func TestAPriceThatStartsLaterIsProposedOnItsDay(t *testing.T) {
	w := modeltest.New(t)
	catalogueOn(t, w, "2026-12-31")
	adopt(t, w, 100, "gemini-3.8-flash")
	require.Empty(t, changesOf(t, w))
	catalogueOn(t, w, "2027-01-01")
	require.Len(t, changesOf(t, w), 1)
	assert.EqualValues(t, 750_000, priceOf(t, w, "gemini-3.8-flash").Input)
}
