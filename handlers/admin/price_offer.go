package admin

import (
	"cmp"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/listprice"
	"github.com/stile-console/stile/models/price"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

// PriceAcceptOffer prices every served model that has no price, and that the catalogue lists.
func PriceAcceptOffer(c *web.Context) error {
	models, err := c.Relay.UnpricedModels(c.Ctx)
	if err != nil {
		return err
	}
	return acceptOffer(c, models, "/admin/models")
}

// ChannelAcceptOffer does the same for the models of one channel.
func ChannelAcceptOffer(c *web.Context) error {
	stored, err := c.Channels.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return acceptOffer(c, stored.Models, ui.Path("/admin/channels/%d", stored.ID))
}

func acceptOffer(c *web.Context, models []string, next string) error {
	form := c.Form()
	percent := form.Int("percent")
	if err := form.Err(); err != nil {
		return err
	}
	prices, err := c.ListPrices.Accept(c.Ctx, models, form.Text("stamp"), percent)
	if err != nil {
		return err
	}
	return c.Done(next, "Prices set at %d%% of list: %d.", percent, len(prices))
}

// priceOffer looks up the unpriced ones among some models. It is empty where prices are switched off.
func priceOffer(c *web.Context, models []string) (view.PriceOffer, error) {
	if !c.Features.Enabled(feature.AdminModels) {
		return view.PriceOffer{}, nil
	}
	offer, err := c.ListPrices.Offer(c.Ctx, models)
	if err != nil {
		return view.PriceOffer{}, err
	}
	query := c.Query()
	percent := *cmp.Or(query.OptionalInt("percent"), new(int64(price.FullPercent)))
	query.Fail(listprice.CheckPercent(percent))
	shown := view.PriceOffer{Offer: offer, Percent: percent, Typed: cmp.Or(query.Text("percent"), ui.Digits(percent))}
	// The percentage is still being typed, so this is a hint and not a refusal.
	if problem := fault.From(query.Err()); problem != nil {
		shown.Problem = &problem.Message
	}
	return shown, nil
}

func unpricedModels(c *web.Context) (view.Unpriced, error) {
	models, err := c.Relay.UnpricedModels(c.Ctx)
	if err != nil {
		return view.Unpriced{}, err
	}
	offer, err := priceOffer(c, models)
	if err != nil {
		return view.Unpriced{}, err
	}
	review, err := c.ListPrices.Review(c.Ctx)
	return view.Unpriced{Models: models, Offer: offer, Changes: len(review.Changes)}, err
}
