package listprice_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/listprice"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/price"
)

func setByHand(t *testing.T, w *modeltest.World, pattern string, priority int64) {
	t.Helper()
	input := price.InputOf(price.Rates{Input: 7, Output: 7})
	input.Pattern, input.Priority = &pattern, &priority
	modeltest.Must(w.Prices.Create(t.Context(), input))
}

func serve(t *testing.T, w *modeltest.World, name string, sentAs map[string]string, models ...string) {
	t.Helper()
	modeltest.Must(w.Channels.Create(t.Context(), channel.Input{
		Name: &name, Kind: new(channel.OpenAI), BaseURL: new("http://127.0.0.1:1"), Keys: &[]string{"k"},
		Models: &models, ModelMap: &sentAs,
	}))
}

func TestAdoptPricesEachModelOnce(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		const model = "claude-sonnet-4-5-20250929"
		models := []string{model, "mystery", " " + model}
		request := listprice.Request{Models: models, Percent: new(int64(120)), DryRun: true}
		preview := modeltest.Must(w.ListPrices.Adopt(t.Context(), request))
		require.Len(t, preview.Items, 1)
		assert.Zero(t, preview.Items[0].ID)
		assert.Zero(t, rows(t, w, "pricing_models")+rows(t, w, "price_adoptions")+rows(t, w, "audit_events"))

		result := adopt(t, w, 120, request.Models...)
		assert.Equal(t, []string{"mystery"}, result.Missing)
		stored := priceOf(t, w, model)
		assert.True(t, stored.Equal(preview.Items[0].Rates))
		assert.EqualValues(t, 3_600_000, stored.Input)
		assert.EqualValues(t, 27_000_000, stored.Tiers[0].Output)
		assert.EqualValues(t, 12_000, *stored.Search)

		assert.Equal(t, stored.Version, adopt(t, w, 120, model).Items[0].Version)
		assert.Equal(t, 1, rows(t, w, "audit_events WHERE action = 'price.adopt'"))
		assert.Equal(t, stored.ID, adopt(t, w, 50, model).Items[0].ID)
		assert.EqualValues(t, 1_500_000, priceOf(t, w, model).Input)

		require.NoError(t, w.Prices.Delete(t.Context(), stored.ID))
		assert.Zero(t, rows(t, w, "price_adoptions"))
	})
}

func TestAdoptKeepsPricesSetByHandUnlessToldToReplace(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		setByHand(t, w, "gpt-4o", 0)
		setByHand(t, w, "claude-*", 5)
		setByHand(t, w, "o3*", 0)
		edited := adopt(t, w, 100, "gpt-5").Items[0]
		modeltest.Must(w.Prices.Update(t.Context(), edited.ID, price.Input{Input: new(priceOf(t, w, "o3").Input)}))

		models := []string{"gpt-4o", "claude-haiku-4-5", "o3", "gpt-5"}
		result := adopt(t, w, 100, models...)
		assert.Equal(t, models, result.Kept)
		assert.Empty(t, result.Items)

		result = modeltest.Must(w.ListPrices.Adopt(t.Context(), listprice.Request{Models: models, Replace: true}))
		require.Len(t, result.Items, len(models))
		for _, item := range result.Items {
			assert.Equal(t, item.ID, priceOf(t, w, item.Pattern).ID, "%s must win its own name", item.Pattern)
			assert.Greater(t, item.Input, priceOf(t, w, "claude-other").Input)
		}
	})
}

func TestAdoptRefusesBadRequestsWhole(t *testing.T) {
	w := modeltest.New(t)
	var tooMany []string
	for i := range listprice.MaxModels + 1 {
		tooMany = append(tooMany, fmt.Sprint(i))
	}
	for _, request := range []listprice.Request{
		{}, {Models: []string{" "}}, {Models: tooMany}, {Models: []string{"gpt-4o", "gpt-*"}},
		{Models: []string{"gpt-4o", strings.Repeat("x", 191)}},
		{Models: []string{"gpt-4o"}, Percent: new(int64(0))}, {Models: []string{"gpt-4o"}, Percent: new(int64(1001))},
	} {
		modeltest.RequireFault(t, fault.CodeInvalid, modeltest.Failure(w.ListPrices.Adopt(t.Context(), request)))
	}
	// The second price cannot be made to outrank its pattern, after the first has been written.
	setByHand(t, w, "o3*", 1_000_000)
	_, err := w.ListPrices.Adopt(t.Context(), listprice.Request{Models: []string{"gpt-4o", "o3"}, Replace: true})
	modeltest.RequireFault(t, fault.CodeInvalid, err)
	assert.Equal(t, 1, rows(t, w, "pricing_models"))
}

func TestAnOfferFollowsModelMaps(t *testing.T) {
	w := modeltest.New(t)
	models := []string{"smart", "gpt-4o", "o3", "mystery", "any-*"}
	serve(t, w, "A", map[string]string{"smart": "gpt-5-mini", "gpt-4o": "my-deployment", "any-*": "gpt-5"}, models...)
	serve(t, w, "B", map[string]string{"smart": "anthropic/claude-opus-4.5"}, "smart")
	setByHand(t, w, "o*", 0)
	offer := modeltest.Must(w.ListPrices.Offer(t.Context(), models))
	found := map[string]string{}
	for _, item := range offer.Items {
		found[item.Model] = item.Entry.Name
	}
	assert.Equal(t, map[string]string{"smart": "claude-opus-4-5", "gpt-4o": "gpt-4o"}, found)
	assert.Equal(t, []string{"mystery", "any-*"}, offer.Missing)
}

func TestAnOfferIsAcceptedOnceAndOnlyAsShown(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		models := []string{"gpt-4o", "gpt-5"}
		offer := modeltest.Must(w.ListPrices.Offer(t.Context(), models))
		modeltest.Must(importList(t, w, listOf(listed("gpt-5", `{"input_mtok":2,"output_mtok":20}`))))
		_, err := w.ListPrices.Accept(t.Context(), models, offer.Stamp, 100)
		modeltest.RequireFault(t, fault.CodeConflict, err)

		offer = modeltest.Must(w.ListPrices.Offer(t.Context(), models))
		worked := modeltest.Race(t, w, func(int) error {
			return modeltest.Failure(w.ListPrices.Accept(t.Context(), models, offer.Stamp, 110))
		})
		assert.Equal(t, 1, worked)
		assert.Equal(t, 2, rows(t, w, "pricing_models"))
		assert.EqualValues(t, 2_200_000, priceOf(t, w, "gpt-5").Input)
	})
}
