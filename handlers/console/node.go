package console

import (
	"errors"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/profile"
	view "github.com/stile-console/stile/views/console"
)

// NodeList shows the user's link, entries and traffic.
func NodeList(c *web.Context) error {
	matrix, err := c.Access.Matrix(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	cells := matrix.Ticked()
	proxy, proxyErr := c.Accounts.Proxy(c.User)
	entries, entriesErr := c.Profiles.With(c.Ctx, c.User, cells)
	quotas, quotasErr := c.Traffic.Quotas(c.Ctx, c.User.ID)
	days, daysErr := c.Traffic.UserDays(c.Ctx, c.User.ID, c.ReaderZone())
	if err := errors.Join(proxyErr, entriesErr, quotasErr, daysErr); err != nil {
		return err
	}
	summary, err := c.Profiles.Summary(c.Ctx, c.User, entries, quotas)
	if err != nil {
		return err
	}
	restart, err := restartFor(c, quotas, cells)
	if err != nil {
		return err
	}
	standing := view.NodeStanding{Lapse: summary.Lapse, Restart: restart}
	return c.Show(view.Nodes(profile.URL(c.BaseURL(), proxy.SubscriptionToken), entries, standing, quotas, days))
}

// NodeEntry shows the link and the QR code of one of the user's entries.
func NodeEntry(c *web.Context) error {
	entries, err := c.Profiles.Of(c.Ctx, c.User)
	if err != nil {
		return err
	}
	for _, entry := range entries.Entries {
		if entry.Endpoint.ID == c.ID("id") && entry.Fits(profile.Raw) {
			return c.Show(view.NodeEntry(entry))
		}
	}
	return fault.NotFound()
}

// NodeLinkReset replaces the user's link and proxy credential.
func NodeLinkReset(c *web.Context) error {
	if _, err := c.Accounts.ResetProxy(c.Ctx, c.User.ID); err != nil {
		return err
	}
	return c.Done("/nodes", "You have a new link. Add it to your devices.")
}
