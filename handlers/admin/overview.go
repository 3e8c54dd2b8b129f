// Package admin holds the handlers of root's pages.
package admin

import (
	"errors"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/usage"
	view "github.com/stile-console/stile/views/admin"
)

const overviewEvents = 8

// Overview shows root's start page.
func Overview(c *web.Context) error {
	users, usersErr := c.Accounts.Count(c.Ctx, account.RoleUser)
	channels, channelsErr := c.Channels.Catalog(c.Ctx)
	prices, pricesErr := c.Prices.Table(c.Ctx)
	called, calledErr := c.Ledger.HasCommitted(c.Ctx)
	today, todayErr := c.Usage.Today(c.Ctx, usage.Everyone, c.ReaderZone())
	nodes, nodesErr := c.Nodes.Catalog(c.Ctx)
	granted, grantedErr := c.Access.AnyoneHasEntry(c.Ctx)
	events, eventsErr := c.Audit.List(c.Ctx, audit.Filter{}, db.Paging{Limit: overviewEvents})
	if err := errors.Join(usersErr, channelsErr, pricesErr, calledErr, todayErr, nodesErr, grantedErr, eventsErr); err != nil {
		return err
	}
	return c.Show(view.Overview(view.Summary{
		Users: users, Channels: len(channels.Upstreams), Nodes: len(nodes.Nodes), Today: today, Events: events.Items,
		HasPrice: !prices.IsEmpty(), HasCall: called, HasEndpoint: nodes.HasEndpoints(), HasEntry: granted, Version: c.Options.Version,
	}))
}
