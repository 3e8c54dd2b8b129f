package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/listprice"
	"github.com/stile-console/stile/models/price"
)

// PricesFromCatalogue prices models at a percentage of list.
func PricesFromCatalogue(c *web.Context) error {
	var request listprice.Request
	if err := c.ReadJSON(&request); err != nil {
		return err
	}
	result, err := c.ListPrices.Adopt(c.Ctx, request)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, result)
}

// CatalogueRead names the list in use, and the prices that it would change.
func CatalogueRead(c *web.Context) error {
	review, err := c.ListPrices.Review(c.Ctx)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, review)
}

// CatalogueSettle makes some of those changes, or turns them down.
func CatalogueSettle(c *web.Context) error {
	var input struct {
		Stamps []string `json:"stamps"`
		Keep   bool     `json:"keep"`
	}
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	settle := c.ListPrices.Apply
	if input.Keep {
		settle = c.ListPrices.Keep
	}
	prices, err := settle(c.Ctx, input.Stamps)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, map[string][]price.Price{"items": prices})
}

// CatalogueDelete forgets the imported list.
func CatalogueDelete(c *web.Context) error {
	if err := c.ListPrices.DropImported(c.Ctx); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
