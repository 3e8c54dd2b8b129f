package console

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/usage"
	view "github.com/stile-console/stile/views/console"
	"github.com/stile-console/stile/views/spend"
)

func ownUsage(c *web.Context, query *web.Input) usage.Filter {
	filter := c.UsageFilter(query)
	filter.UserID, filter.KeyID = c.User.ID, query.Int("key")
	return filter
}

// UsageShow shows the user's windows, spend and calls.
func UsageShow(c *web.Context) error {
	query := c.Query()
	filter, paging := ownUsage(c, query), query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	standing, err := c.Ledger.Standing(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	report, err := c.Usage.Report(c.Ctx, filter)
	if err != nil {
		return err
	}
	events, err := c.Usage.Events(c.Ctx, filter, paging)
	if err != nil {
		return err
	}
	keys, err := c.Keys.Names(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	refusals, err := c.Refusals.Latest(c.Ctx, c.User.ID, spend.LatestRefusals)
	if err != nil {
		return err
	}
	return c.Show(view.Usage(standing, refusals, report, events, keys))
}

// UsageRefusals lists why the user's calls were refused.
func UsageRefusals(c *web.Context) error {
	refusals, err := c.Refusals.Latest(c.Ctx, c.User.ID, db.MaxPageSize)
	if err != nil {
		return err
	}
	return c.Show(view.UsageRefusals(refusals))
}

// UsageStatement lists the changes to the user's balance.
func UsageStatement(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	entries, err := c.Ledger.Statement(c.Ctx, c.User.ID, paging)
	if err != nil {
		return err
	}
	return c.Show(view.UsageStatement(entries))
}

// UsageEvent shows one of the user's calls, with its arithmetic.
func UsageEvent(c *web.Context) error {
	event, err := c.Usage.Event(c.Ctx, c.User.ID, c.ID("id"))
	if err != nil {
		return err
	}
	keys, err := c.Keys.Names(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	return c.Show(view.UsageEvent(event, keys))
}

// UsageExport gives the user's calls as CSV.
func UsageExport(c *web.Context) error {
	query := c.Query()
	filter := ownUsage(c, query)
	if err := query.Err(); err != nil {
		return err
	}
	keys, err := c.Keys.Names(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	list := func(paging db.Paging) (db.Page[ledger.Event], error) { return c.Usage.Events(c.Ctx, filter, paging) }
	return c.ExportEvents(list, []string{"key"}, func(event ledger.Event) []string { return []string{keys[event.KeyID]} })
}
