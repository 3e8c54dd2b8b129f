package admin

import (
	"slices"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/channel"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

// ChannelList lists the channels with their health.
func ChannelList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	channels, err := c.Channels.List(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	catalog, err := c.Channels.Catalog(c.Ctx)
	if err != nil {
		return err
	}
	health := map[int64]channel.Health{}
	for _, one := range channels.Items {
		if upstream := catalog.Upstreams[one.ID]; upstream != nil {
			health[one.ID] = c.Scheduler.Health(upstream)
		}
	}
	return c.Show(view.Channels(channels, health, c.Channels.OffersEcho()))
}

// ChannelShow shows a channel's settings and health.
func ChannelShow(c *web.Context) error {
	stored, err := c.Channels.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	var health channel.Health
	// Another replica may have added the channel a moment ago, and then this one has seen nothing of it.
	if upstream, err := c.Channels.Upstream(c.Ctx, stored.ID); err == nil {
		health = c.Scheduler.Health(upstream)
	}
	offer, err := priceOffer(c, stored.Models)
	if err != nil {
		return err
	}
	return c.Show(view.Channel(stored, health, offer, c.Channels.OffersEcho()))
}

// ChannelCreate adds a channel, and leads to its page if prices are on offer there.
func ChannelCreate(c *web.Context) error {
	form := c.Form()
	input := channelInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	created, err := c.Channels.Create(c.Ctx, input)
	if err != nil {
		return err
	}
	// The channel is stored, so a failure here must not look like one to add it.
	if offer, err := priceOffer(c, created.Models); err == nil && len(offer.Items) > 0 {
		return c.Done(ui.Path("/admin/channels/%d", created.ID), "Added %s.", created.Name)
	}
	return c.Done("/admin/channels", "Added %s.", created.Name)
}

// ChannelSave changes a channel.
func ChannelSave(c *web.Context) error {
	form := c.Form()
	input := channelInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	saved, err := c.Channels.Update(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Done(ui.Path("/admin/channels/%d", saved.ID), "Saved %s.", saved.Name)
}

// ChannelDelete deletes a channel.
func ChannelDelete(c *web.Context) error {
	if err := c.Channels.Delete(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Done("/admin/channels", "The channel is deleted.")
}

// ChannelTest makes a small call under each key, and reports its latency or its error.
func ChannelTest(c *web.Context) error {
	form := c.Form()
	if err := form.Err(); err != nil {
		return err
	}
	probes, err := c.Relay.Probe(c.Ctx, c.ID("id"), form.Text("model"))
	if err != nil {
		return err
	}
	return c.Fragment("Test", view.ChannelProbes(probes))
}

// ChannelFetchModels adds the upstream's own list to the models of a form that is not saved yet.
func ChannelFetchModels(c *web.Context) error {
	form := c.Form()
	input := channelInput(form)
	id := form.Int("id")
	if err := form.Err(); err != nil {
		return err
	}
	credential, err := c.Channels.Draft(c.Ctx, id, input)
	if err != nil {
		return err
	}
	fetched, err := c.Relay.FetchModels(c.Ctx, &credential)
	if err != nil {
		return err
	}
	models := *input.Models
	for _, model := range fetched {
		if !slices.Contains(models, model) {
			models = append(models, model)
		}
	}
	return c.Fragment("Models", view.ChannelModelsFetched(models, len(fetched)))
}

// ChannelPreviewAddress says where the calls of a form that is not saved yet would go.
func ChannelPreviewAddress(c *web.Context) error {
	form := c.Form()
	input := channelAddressInput(form)
	id := form.Int("id")
	if err := form.Err(); err != nil {
		return err
	}
	draft, err := c.Channels.DraftAddress(c.Ctx, id, input)
	if fault.Is(err, fault.CodeInvalid) {
		// The address is still being typed, so this is a hint and not a refusal.
		return c.Fragment("Base URL", view.ChannelAddressProblem(fault.From(err).Message))
	}
	if err != nil {
		return err
	}
	return c.Fragment("Base URL", view.ChannelAddress(draft))
}
