package api

import (
	"net/http"
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/plan"
)

type earningsItem struct {
	Period       plan.Period   `json:"period"`
	From         time.Time     `json:"from"`
	Income       money.Micros  `json:"income_usd_micros"`
	Calls        int64         `json:"calls"`
	Charged      money.Micros  `json:"usd_micros"`
	Cost         *money.Micros `json:"cost_usd_micros"`
	UnknownCalls int64         `json:"unknown_cost_calls"`
	KnownCost    money.Micros  `json:"known_cost_usd_micros"`
}

type earningsReply struct {
	Items []earningsItem `json:"items"`
}

// PlanEarnings sets what a plan took in against what its calls cost.
func PlanEarnings(c *web.Context) error {
	all, err := c.Plans.Earnings(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	var reply earningsReply
	for _, one := range all {
		takings := one.Takings()
		reply.Items = append(reply.Items, earningsItem{
			Period: one.Period, From: one.From, Income: one.Income, Calls: one.Calls.Calls, Charged: takings.Charged,
			Cost:         takings.IfKnown(takings.UpstreamCost),
			UnknownCalls: one.Calls.UnknownCalls(), KnownCost: takings.UpstreamCost,
		})
	}
	return c.Reply(http.StatusOK, reply)
}
