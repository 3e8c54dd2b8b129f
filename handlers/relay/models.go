package relay

import (
	"net/http"
	"net/url"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/relay"
)

// ListModels lists what the caller's key can call.
func ListModels(c *web.Context) error {
	offers, err := c.Relay.Offers(c.Ctx, keyOf(c), listedKind(c))
	if err != nil {
		return err
	}
	models := make([]dialect.Model, len(offers))
	for i, offer := range offers {
		models[i] = modelOf(offer)
	}
	return c.Reply(http.StatusOK, vendorOf(c.Request()).WriteModels(models))
}

// GetModel describes one model, whose name may have slashes.
func GetModel(c *web.Context) error {
	name, _ := url.PathUnescape(c.Param("*")) // A broken name is an unknown one.
	offer, err := c.Relay.Offer(c.Ctx, keyOf(c), listedKind(c), name)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, vendorOf(c.Request()).WriteModel(modelOf(offer)))
}

// listedKind keeps a client that can be recognised from models that it cannot call.
func listedKind(c *web.Context) channel.Kind {
	if vendor, found := vendorAskingForModels(c.Request()); found {
		return vendor.Info().Kind
	}
	return channel.AnyKind
}

func modelOf(offer relay.Offer) dialect.Model {
	return dialect.Model{Name: offer.Model, CreatedAt: offer.Candidates[0].CreatedAt}
}
