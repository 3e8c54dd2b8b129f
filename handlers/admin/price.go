package admin

import (
	"strings"

	"github.com/a-h/templ"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/price"
	view "github.com/stile-console/stile/views/admin"
)

// PriceList lists the prices and the models that lack one, and explains what a call to a model would do.
func PriceList(c *web.Context) error {
	unpriced, err := c.Relay.UnpricedModels(c.Ctx)
	if err != nil {
		return err
	}
	lookup, err := c.Relay.Explain(c.Ctx, check.Clip(strings.TrimSpace(c.QueryParam("model")), price.MaxModelLength))
	if err != nil {
		return err
	}
	return web.ShowList(c, c.Prices.List, func(prices db.Page[price.Price]) templ.Component {
		return view.Prices(prices, unpriced, lookup, c.Baseline.SelfMode)
	})
}

// PriceSave adds or changes a price.
func PriceSave(c *web.Context) error {
	form := c.Form()
	saved, err := createOrUpdate(c, form, price.Input{
		Pattern: form.Given("pattern"), Priority: new(form.Int("priority")), Version: form.Version(),
		Input: form.OptionalDollars("input_usd_micros"), Output: form.OptionalDollars("output_usd_micros"),
		CacheRead: check.Given(form.OptionalDollars("cache_read_usd_micros")), CacheWrite: check.Given(form.OptionalDollars("cache_write_usd_micros")),
	}, c.Prices.Create, c.Prices.Update)
	if err != nil {
		return err
	}
	return c.Back("/admin/models", "Saved %s.", saved.Pattern)
}

// PriceDelete deletes a price.
func PriceDelete(c *web.Context) error {
	if err := c.Prices.Delete(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Back("/admin/models", "The price is deleted.")
}
