package api

import (
	"cmp"
	"net/http"
	"strconv"
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/usage"
)

type usageItem struct {
	Key string `json:"key"`
	// Name is that of a channel or a user that still exists.
	Name    string       `json:"name,omitempty"`
	Calls   int64        `json:"calls"`
	Charged money.Micros `json:"usd_micros"`
	// Cost is nil unless that of every call is known.
	Cost         *money.Micros `json:"cost_usd_micros"`
	ByPlans      money.Micros  `json:"plan_usd_micros"`
	ByBalances   money.Micros  `json:"balance_usd_micros"`
	UnknownCalls int64         `json:"unknown_cost_calls"`
	KnownCost    money.Micros  `json:"known_cost_usd_micros"`
	KnownMargin  money.Micros  `json:"known_margin_usd_micros"`
}

type usageReply struct {
	Items []usageItem `json:"items"`
}

func (r *usageReply) add(key, name string, sums ledger.Sums) {
	if sums.Calls == 0 {
		return
	}
	takings := sums.Takings()
	r.Items = append(r.Items, usageItem{
		Key: key, Name: name, Calls: sums.Calls, Charged: sums.Charge, Cost: takings.IfKnown(takings.UpstreamCost),
		ByPlans: sums.PlanCharge, ByBalances: sums.BalanceCharge,
		UnknownCalls: sums.UnknownCalls(), KnownCost: takings.UpstreamCost, KnownMargin: takings.Margin(),
	})
}

func (r *usageReply) addShares(shares []usage.Share[int64], names map[int64]string) {
	for _, share := range shares {
		r.add(strconv.FormatInt(share.Key, 10), names[share.Key], share.Sums)
	}
}

// SiteUsage sums everyone's calls by day, model, channel or user.
func SiteUsage(c *web.Context) error {
	query := c.Query()
	filter := c.SiteUsageFilter(query)
	by := cmp.Or(query.Text("by"), "day")
	query.Fail(check.OneOf("by", &by, "day", "model", "channel", "user"))
	if err := query.Err(); err != nil {
		return err
	}
	if by == "user" {
		return usageByUser(c, filter)
	}
	report, err := c.Usage.Report(c.Ctx, filter)
	if err != nil {
		return err
	}
	catalog, err := c.Channels.Catalog(c.Ctx)
	if err != nil {
		return err
	}
	reply := usageReply{Items: []usageItem{}}
	switch by {
	case "day":
		for _, day := range report.Days {
			reply.add(day.Start.Format(time.DateOnly), "", day.Sums)
		}
	case "model":
		for _, share := range report.Models {
			reply.add(share.Key, "", share.Sums)
		}
	default:
		reply.addShares(report.Channels, catalog.ChannelNames())
	}
	return c.Reply(http.StatusOK, reply)
}

func usageByUser(c *web.Context, filter usage.Filter) error {
	shares, err := c.Usage.ByUser(c.Ctx, filter)
	if err != nil {
		return err
	}
	ids := make([]int64, len(shares))
	for i, share := range shares {
		ids[i] = share.Key
	}
	names, err := c.Accounts.Names(c.Ctx, ids)
	if err != nil {
		return err
	}
	reply := usageReply{Items: []usageItem{}}
	reply.addShares(shares, names)
	return c.Reply(http.StatusOK, reply)
}
