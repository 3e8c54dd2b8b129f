package console

import (
	"slices"
	"strings"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/caseless"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/relay"
	view "github.com/stile-console/stile/views/console"
)

// ModelList lists the models that can be called, with their prices.
func ModelList(c *web.Context) error {
	offers, err := c.Relay.Offers(c.Ctx, apikey.Key{}, channel.AnyKind)
	if err != nil {
		return err
	}
	query := c.Query()
	search := strings.TrimSpace(query.Text("q"))
	kind := channel.Kind(query.Text("api"))
	offers = slices.DeleteFunc(offers, func(offer relay.Offer) bool {
		return !caseless.Contains(offer.Model, search) || (kind != channel.AnyKind && !offer.Speaks(kind))
	})
	coverage, err := c.Plans.Coverage(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	payerOf := func(model string) ledger.Payer { return c.Ledger.FirstPayer(coverage, c.User.IsRoot(), model) }
	return c.Show(view.Models(offers, coverage.Plan, payerOf))
}
