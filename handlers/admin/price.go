package admin

import (
	"strings"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/price"
	view "github.com/stile-console/stile/views/admin"
)

// PriceList lists the prices and the models that lack one, and explains what a call to a model would do.
func PriceList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	model := check.Clip(strings.TrimSpace(c.QueryParam("model")), price.MaxModelLength)
	prices, err := c.Prices.List(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	unpriced, err := unpricedModels(c)
	if err != nil {
		return err
	}
	lookup, err := c.Relay.Explain(c.Ctx, model)
	if err != nil {
		return err
	}
	searches, err := c.Relay.FreeSearches(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.Prices(prices, unpriced, lookup, c.Baseline.SelfMode, searches))
}

// PriceCreate adds a price.
func PriceCreate(c *web.Context) error {
	form := c.Form()
	input := priceInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	saved, err := c.Prices.Create(c.Ctx, input)
	if err != nil {
		return err
	}
	return c.Back("/admin/models", "Saved %s.", saved.Pattern)
}

// PriceUpdate changes a price.
func PriceUpdate(c *web.Context) error {
	form := c.Form()
	input := priceInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	saved, err := c.Prices.Update(c.Ctx, c.ID("id"), input)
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
