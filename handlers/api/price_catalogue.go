package api

import (
	"context"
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

// CatalogueApply makes some of those changes.
func CatalogueApply(c *web.Context) error { return settleChanges(c, c.ListPrices.Apply) }

// CatalogueKeep turns some of them down.
func CatalogueKeep(c *web.Context) error { return settleChanges(c, c.ListPrices.Keep) }

func settleChanges(c *web.Context, settle func(context.Context, []string) ([]price.Price, error)) error {
	var input struct {
		Stamps []string `json:"stamps"`
	}
	if err := c.ReadJSON(&input); err != nil {
		return err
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
