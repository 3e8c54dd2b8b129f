package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/usage"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/spend"
)

// topUsers is how many users the table by user has.
const topUsers = 20

func callersOf(events []ledger.Event) []int64 {
	ids := make([]int64, len(events))
	for i, event := range events {
		ids[i] = event.UserID
	}
	return ids
}

// UsageShow shows everyone's spend and calls.
func UsageShow(c *web.Context) error {
	query := c.Query()
	filter, paging := c.SiteUsageFilter(query), query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	windows, err := c.Usage.SiteWindows(c.Ctx)
	if err != nil {
		return err
	}
	report, err := c.Usage.Report(c.Ctx, filter)
	if err != nil {
		return err
	}
	users, err := c.Usage.ByUser(c.Ctx, filter)
	if err != nil {
		return err
	}
	events, err := c.Usage.Events(c.Ctx, filter, paging)
	if err != nil {
		return err
	}
	catalog, err := c.Channels.Catalog(c.Ctx)
	if err != nil {
		return err
	}
	page := view.SiteUsage{Windows: windows, Report: report, Users: users[:min(len(users), topUsers)], UserCount: len(users), Events: events}
	ids := callersOf(events.Items)
	for _, share := range page.Users {
		ids = append(ids, share.Key)
	}
	names, err := c.Accounts.Names(c.Ctx, ids)
	if err != nil {
		return err
	}
	page.Names = view.UsageNames{Users: names, Channels: catalog.ChannelNames()}
	return c.Show(view.Usage(page))
}

// UsageEvent shows one call, with its attempts and its arithmetic.
func UsageEvent(c *web.Context) error {
	event, err := c.Usage.Event(c.Ctx, usage.Everyone, c.ID("id"))
	if err != nil {
		return err
	}
	users, err := c.Accounts.Names(c.Ctx, []int64{event.UserID})
	if err != nil {
		return err
	}
	keys, err := c.Keys.Names(c.Ctx, event.UserID)
	if err != nil {
		return err
	}
	catalog, err := c.Channels.Catalog(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.UsageEvent(event, view.UsageNames{Users: users, Channels: catalog.ChannelNames()}, keys))
}

// UsageExport gives everyone's calls as CSV.
func UsageExport(c *web.Context) error {
	query := c.Query()
	filter := c.SiteUsageFilter(query)
	if err := query.Err(); err != nil {
		return err
	}
	catalog, err := c.Channels.Catalog(c.Ctx)
	if err != nil {
		return err
	}
	var users map[int64]string
	channels := catalog.ChannelNames()
	return c.ExportEvents(func(paging db.Paging) (db.Page[ledger.Event], error) {
		page, err := c.Usage.Events(c.Ctx, filter, paging)
		if err == nil {
			users, err = c.Accounts.Names(c.Ctx, callersOf(page.Items))
		}
		return page, err
	}, []string{"user", "channel", "cost_usd"}, func(event ledger.Event) []string {
		return []string{users[event.UserID], channels[event.ChannelID], spend.Amount(event.UpstreamCost)}
	})
}
