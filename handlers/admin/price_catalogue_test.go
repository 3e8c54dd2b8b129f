package admin_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/feature"
)

const (
	cataloguePage = "/admin/models/catalogue"
	catalogueAPI  = "/api/admin/prices/catalogue"
	fromCatalogue = "/api/admin/prices/from-catalogue"
	dearerList    = `[{"id":"openai","name":"OpenAI","models":[
		{"id":"gpt-4o","match":{"equals":"gpt-4o"},"prices":{"input_mtok":5,"output_mtok":20}},
		{"id":"gpt-5","match":{"equals":"gpt-5"},"prices":{"input_mtok":4,"output_mtok":40}}]}]`
)

func addChannel(s *handlertest.Server, name, models string) (next string) {
	return s.Root().HX().Post("/admin/channels",
		"name", name, "kind", "openai", "base_url", "http://127.0.0.1:1", "keys", "k", "status", "active",
		"models", models, "model_map", "quick=gpt-4o-mini",
	).Done()
}

func importDearerList(s *handlertest.Server) *handlertest.Reply {
	return s.Root().HX().Upload("/admin/import/prices", "file", "data.json", []byte(dearerList), "apply", "true")
}

func TestSavingAChannelOffersPrices(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		path := addChannel(s, "A", "gpt-4o-2024-08-06\nquick\nmystery")
		page := s.Root().Get(path + "?percent=120")
		assert.Contains(t, page.Words("#offered"), "gpt-4o-2024-08-06 $3.00 input, $12.00 output")
		assert.Contains(t, page.Words("#offered"), "quick $0.18 input, $0.72 output Listed by OpenAI as gpt-4o-mini")
		assert.Contains(t, page.Text("#not-listed"), "no price for mystery.")
		assert.NotContains(t, s.Root().Get(path+"?percent=lots").Is(http.StatusOK).Text("#offered"), "$")

		stamp := page.Find("[name=stamp]").AttrOr("value", "")
		accept := func(percent string) *handlertest.Reply {
			return s.Root().HX().Post(path+"/prices", "stamp", stamp, "percent", percent)
		}
		assert.Equal(t, "percent", accept("").FaultField())
		assert.Equal(t, path, accept("120").Done())
		assert.Equal(t, `[180000,3000000]`, s.Token().Get("/api/admin/prices").JSON("items.#.input_usd_micros").Raw)
		accept("50").Is(http.StatusConflict)
		assert.Zero(t, s.Root().Get(path).Find("#offer").Length())
		assert.Equal(t, "/admin/channels", addChannel(s, "B", "quick\nmystery"))
	})
}

func TestThePricesPageOffersEveryUnpricedModel(t *testing.T) {
	s := handlertest.New(t)
	addChannel(s, "A", "quick\nmystery")
	addChannel(s, "B", "quick\no3")
	page := s.Root().Get("/admin/models")
	assert.Contains(t, page.Words("#unpriced"), "mystery Not in the catalogue")
	stamp := page.Find("#offer [name=stamp]").AttrOr("value", "")
	s.Root().HX().Post("/admin/models/from-catalogue", "stamp", stamp, "percent", "100").Done()
	assert.Equal(t, `["quick","o3"]`, s.Token().Get("/api/admin/prices").JSON("items.#.pattern").Raw)
}

func TestNothingIsOfferedWhilePricesAreSwitchedOff(t *testing.T) {
	s := handlertest.New(t)
	path := addChannel(s, "A", "quick\nmystery")
	_, err := s.Policy.Apply(t.Context(), feature.Change{States: map[string]string{"admin_models": "disabled"}})
	require.NoError(t, err)
	assert.Zero(t, s.Root().Get(path).Is(http.StatusOK).Find("#offer, #not-listed").Length())
	assert.Equal(t, "/admin/channels", addChannel(s, "B", "quick"))
	s.Root().HX().Post(path+"/prices", "percent", "100").Is(http.StatusNotFound)
}

func TestTheCataloguePageShowsOldAndNewBeforeAnythingChanges(t *testing.T) {
	s := handlertest.New(t)
	adopted := s.Token().JSON(http.MethodPost, fromCatalogue, `{"models":["gpt-4o","gpt-5"],"percent":200}`)
	edited := fmt.Sprintf("/api/admin/prices/%d", adopted.JSON("items.1.id").Int())
	s.Token().JSON(http.MethodPatch, edited, `{"input_usd_micros":1000000}`).Is(http.StatusOK)
	report := importDearerList(s)
	assert.Equal(t, 1, report.Find(`a[href="`+cataloguePage+`"]`).Length())
	assert.Contains(t, s.Root().Get("/admin/models").Text("main"), "List prices that have moved: 2")

	page := s.Root().Get(cataloguePage)
	assert.Contains(t, page.Words("#changes > li:first-child"), "Current price $5.00 input, $20.00 output")
	assert.Contains(t, page.Words("#changes > li:first-child"), "New price $10.00 input, $40.00 output")
	assert.Contains(t, page.Words("#changes > li:last-child"), "Set by hand since")
	ticked := page.Find("[name=stamps][checked]")
	require.Equal(t, 1, ticked.Length())

	assert.Equal(t, "stamps", s.Root().HX().Post(cataloguePage).FaultField())
	s.Root().HX().Post(cataloguePage, "stamps", ticked.AttrOr("value", "")).Done()
	unticked := page.Find("[name=stamps]:not([checked])").AttrOr("value", "")
	s.Root().HX().Post(cataloguePage, "stamps", unticked, "keep", "true").Done()
	assert.Equal(t, `[1000000,10000000]`, s.Token().Get("/api/admin/prices").JSON("items.#.input_usd_micros").Raw)
	assert.Zero(t, s.Root().Get(cataloguePage).Find("#changes").Length())

	s.Root().HX().Post(cataloguePage + "/delete").Done()
	assert.Contains(t, s.Root().Get(cataloguePage).Text("main"), "The built-in catalogue of")
}

func TestTheCatalogueThroughTheAPI(t *testing.T) {
	s := handlertest.New(t)
	post := func(path, body string) *handlertest.Reply { return s.Token().JSON(http.MethodPost, path, body) }
	preview := post(fromCatalogue, `{"models":["claude-sonnet-4-5-20250929","mystery"],"dry_run":true}`)
	assert.EqualValues(t, 6_000_000, preview.JSON("items.0.tiers.0.input_usd_micros").Int())
	assert.Equal(t, `["mystery"]`, preview.JSON("missing").Raw)
	assert.Equal(t, `[]`, s.Token().Get("/api/admin/prices").JSON("items").Raw)
	assert.Equal(t, "percent", post(fromCatalogue, `{"models":["o3"],"percent":0}`).Is(400).FaultField())
	assert.Equal(t, "models", post(fromCatalogue, `{}`).Is(400).FaultField())

	post(fromCatalogue, `{"models":["gpt-4o","gpt-5"]}`).Is(http.StatusOK)
	importDearerList(s)
	review := s.Token().Get(catalogueAPI)
	assert.Equal(t, `[5000000,4000000]`, review.JSON("changes.#.new_rates.input_usd_micros").Raw)
	first := fmt.Sprintf(`{"stamps":[%s]}`, review.JSON("changes.0.stamp").Raw)
	second := fmt.Sprintf(`{"stamps":[%s],"keep":true}`, review.JSON("changes.1.stamp").Raw)
	assert.EqualValues(t, 5_000_000, post(catalogueAPI, first).JSON("items.0.input_usd_micros").Int())
	post(catalogueAPI, first).Is(http.StatusConflict)
	assert.EqualValues(t, 1_250_000, post(catalogueAPI, second).JSON("items.0.input_usd_micros").Int())

	s.Token().JSON(http.MethodDelete, catalogueAPI, "").Is(http.StatusNoContent)
	s.Token().JSON(http.MethodDelete, catalogueAPI, "").Is(http.StatusNotFound)
	assert.False(t, s.Token().Get(catalogueAPI).JSON("imported").Bool())
}
