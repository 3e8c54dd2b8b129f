package console

import (
	"slices"
	"strings"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/caseless"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/relay"
	view "github.com/stile-console/stile/views/console"
)

// ModelList lists the models that can be called, with their prices.
func ModelList(c *web.Context) error {
	query := c.Query()
	offers, err := c.Relay.Offers(c.Ctx, apikey.Key{}, channel.Kind(query.Text("api")))
	if err != nil {
		return err
	}
	search := strings.TrimSpace(query.Text("q"))
	offers = slices.DeleteFunc(offers, func(offer relay.Offer) bool { return !caseless.Contains(offer.Model, search) })
	return c.Show(view.Models(offers))
}
