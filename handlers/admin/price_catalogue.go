package admin

import (
	"github.com/stile-console/stile/handlers/web"
	view "github.com/stile-console/stile/views/admin"
)

const cataloguePath = "/admin/models/catalogue"

// CatalogueShow shows the list in use, and the prices that it would change.
func CatalogueShow(c *web.Context) error {
	review, err := c.ListPrices.Review(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.PriceCatalogue(review))
}

// CatalogueSettle applies the ticked changes, or keeps their prices as they are.
func CatalogueSettle(c *web.Context) error {
	form := c.Form()
	stamps := form.Values("stamps")
	if err := form.Err(); err != nil {
		return err
	}
	if form.Bool("keep") {
		kept, err := c.ListPrices.Keep(c.Ctx, stamps)
		if err != nil {
			return err
		}
		return c.Done(cataloguePath, "Prices kept: %d.", len(kept))
	}
	changed, err := c.ListPrices.Apply(c.Ctx, stamps)
	if err != nil {
		return err
	}
	return c.Done(cataloguePath, "Prices changed: %d.", len(changed))
}

// CatalogueDelete forgets the imported list.
func CatalogueDelete(c *web.Context) error {
	if err := c.ListPrices.DropImported(c.Ctx); err != nil {
		return err
	}
	return c.Done(cataloguePath, "The built-in catalogue is in use again.")
}
