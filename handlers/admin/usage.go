package admin

import (
	"cmp"
	"strings"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/usage"
	view "github.com/stile-console/stile/views/admin"
)

// topUsers is how many users the table by user has.
const topUsers = 20

func siteUsage(c *web.Context, query *web.Input) usage.Filter {
	filter := c.UsageFilter(query)
	filter.ChannelID = query.Int("channel")
	if name := strings.TrimSpace(query.Text("user")); name != "" {
		user, err := c.Accounts.ByName(c.Ctx, name)
		// A name that is still being typed matches nobody.
		if filter.UserID = cmp.Or(user.ID, usage.Nobody); !fault.Is(err, fault.CodeNotFound) {
			query.Fail(err)
		}
	}
	return filter
}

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
	filter, paging := siteUsage(c, query), query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	windows, windowsErr := c.Usage.SiteWindows(c.Ctx)
	report, reportErr := c.Usage.Report(c.Ctx, filter)
	users, usersErr := c.Usage.ByUser(c.Ctx, filter)
	events, eventsErr := c.Usage.Events(c.Ctx, filter, paging)
	catalog, catalogErr := c.Channels.Catalog(c.Ctx)
	page := view.SiteUsage{Windows: windows, Report: report, Users: users[:min(len(users), topUsers)], UserCount: len(users), Events: events}
	ids := callersOf(events.Items)
	for _, share := range page.Users {
		ids = append(ids, share.Key)
	}
	names, namesErr := c.Accounts.Names(c.Ctx, ids)
	if err := cmp.Or(windowsErr, reportErr, usersErr, eventsErr, catalogErr, namesErr); err != nil {
		return err
	}
	page.Names = view.UsageNames{Users: names, Channels: catalog.ChannelNames()}
	return c.Show(view.Usage(page))
}

// UsageEvent shows one call, with its attempts and its arithmetic.
func UsageEvent(c *web.Context) error {
	event, eventErr := c.Usage.Event(c.Ctx, usage.Everyone, c.ID("id"))
	users, usersErr := c.Accounts.Names(c.Ctx, []int64{event.UserID})
	keys, keysErr := c.Keys.Names(c.Ctx, event.UserID)
	catalog, catalogErr := c.Channels.Catalog(c.Ctx)
	if err := cmp.Or(eventErr, usersErr, keysErr, catalogErr); err != nil {
		return err
	}
	return c.Show(view.UsageEvent(event, view.UsageNames{Users: users, Channels: catalog.ChannelNames()}, keys))
}

// UsageExport gives everyone's calls as CSV.
func UsageExport(c *web.Context) error {
	query := c.Query()
	filter := siteUsage(c, query)
	catalog, err := c.Channels.Catalog(c.Ctx)
	if err := cmp.Or(query.Err(), err); err != nil {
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
	}, []string{"user", "channel"}, func(event ledger.Event) []string { return []string{users[event.UserID], channels[event.ChannelID]} })
}
