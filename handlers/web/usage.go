package web

import (
	"strconv"
	"strings"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/relay"
	"github.com/stile-console/stile/models/usage"
)

// UsageFilter reads the filters that the user's and root's usage pages share.
func (c *Context) UsageFilter(query *Input) usage.Filter {
	filter, err := c.Usage.Days(query.Time("from"), query.Time("to"), c.ReaderZone())
	query.Fail(err)
	filter.Model, filter.RequestID = check.Clip(query.Text("model"), price.MaxModelLength), check.Clip(strings.TrimSpace(query.Text("q")), 80)
	if filter.State = ledger.State(query.Text("state")); filter.State != "" {
		query.Fail(check.OneOf("state", &filter.State, ledger.Reserved, ledger.Committed, ledger.Void, ledger.Expired))
	}
	return filter
}

// SiteUsageFilter also reads root's filters by channel and username.
func (c *Context) SiteUsageFilter(query *Input) usage.Filter {
	filter := c.UsageFilter(query)
	filter.WithCosts = true
	filter.ChannelID = query.Int("channel")
	name := strings.TrimSpace(query.Text("user"))
	if name == "" {
		return filter
	}
	user, err := c.Accounts.ByName(c.Ctx, name)
	if fault.Is(err, fault.CodeNotFound) {
		// The name may still be being typed.
		filter.UserID = usage.Nobody
		return filter
	}
	query.Fail(err)
	filter.UserID = user.ID
	return filter
}

// ExportEvents streams calls as CSV, with further columns at the end. Times are in the reader's zone.
func (c *Context) ExportEvents(list func(db.Paging) (db.Page[ledger.Event], error), moreHeadings []string, moreCells func(ledger.Event) []string) error {
	zone, digits := c.ReaderZone(), func(count int64) string { return strconv.FormatInt(count, 10) }
	headings := []string{
		"time (" + zone.String() + ")", "request_id", "model", "state", "paid_by", "input_tokens", "cache_read_tokens", "cache_write_tokens", "output_tokens", "usd", "estimated", "latency_ms",
	}
	return Export(c, "usage.csv", append(headings, moreHeadings...), list, func(event ledger.Event) []string {
		return append([]string{
			event.StartedAt.Time().In(zone).Format(time.DateTime), event.RequestID, event.Model, string(event.State), string(event.Payer),
			digits(event.Input), digits(event.CacheRead), digits(event.CacheWrite), digits(event.Output), event.Charge.Decimal(), strconv.FormatBool(event.Estimated), digits(event.LatencyMS),
		}, moreCells(event)...)
	})
}

// CanCall answers the query's question: whether a user can call its model, with its key if it names one.
func (c *Context) CanCall(user account.User) (relay.Verdict, error) {
	query := c.Query()
	asked := relay.Question{User: user, KeyID: query.Int("token_id"), Model: query.Text("model")}
	if err := query.Err(); err != nil {
		return relay.Verdict{}, err
	}
	return c.Relay.CanCall(c.Ctx, asked)
}
