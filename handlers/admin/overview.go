// Package admin holds the handlers of root's pages.
package admin

import (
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
	users, err := c.Accounts.Count(c.Ctx, account.RoleUser)
	if err != nil {
		return err
	}
	channels, err := c.Channels.Catalog(c.Ctx)
	if err != nil {
		return err
	}
	prices, err := c.Prices.Table(c.Ctx)
	if err != nil {
		return err
	}
	called, err := c.Ledger.HasCommitted(c.Ctx)
	if err != nil {
		return err
	}
	today, err := c.Usage.Today(c.Ctx, usage.Everyone, c.ReaderZone())
	if err != nil {
		return err
	}
	nodes, err := c.Nodes.Catalog(c.Ctx)
	if err != nil {
		return err
	}
	granted, err := c.Access.AnyoneHasEntry(c.Ctx)
	if err != nil {
		return err
	}
	events, err := c.Audit.List(c.Ctx, audit.Filter{}, db.Paging{Limit: overviewEvents})
	if err != nil {
		return err
	}
	return c.Show(view.Overview(view.Summary{
		Users: users, Channels: len(channels.Upstreams), Nodes: len(nodes.Nodes), Today: today, Events: events.Items,
		HasPrice: !prices.IsEmpty(), HasCall: called, HasEndpoint: nodes.HasEndpoints(), HasEntry: granted, Version: c.Options.Version,
	}))
}
