package api

import (
	"context"

	"github.com/stile-console/stile/handlers/relay"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/usage"
)

// UsageGuard admits a session, or a user's own API key.
var UsageGuard = &web.Guard{Name: "user or API key", Fail: web.FailJSON, NeedsUser: true, Quiet: true, Admit: func(c *web.Context) error {
	if c.BearerToken() == "" {
		return c.ResumeSession()
	}
	return relay.AdmitKey(c)
}}

type eventsReply struct {
	Events       []ledger.Event `json:"events"`
	NextBeforeID *int64         `json:"next_before_id"`
}

type balanceReply struct {
	Balance money.Micros `json:"balance_usd_micros"`
}

// UsageWindows gives the caller's windows and balance.
func UsageWindows(c *web.Context) error { return c.Answer(c.Ledger.Standing(c.Ctx, c.User.ID)) }

// UsageEvents lists the caller's calls.
func UsageEvents(c *web.Context) error {
	query := c.Query()
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	page, err := c.Usage.Events(c.Ctx, usage.Filter{UserID: c.User.ID}, paging)
	return c.Answer(eventsReply{Events: page.Items, NextBeforeID: page.NextBeforeID}, err)
}

// BalanceRead reads a user's balance.
func BalanceRead(c *web.Context) error {
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	balance, err := c.Ledger.Balance(c.Ctx, user.ID)
	return c.Answer(balanceReply{balance}, err)
}

// BalanceAdjust changes a user's balance.
func BalanceAdjust(c *web.Context) error {
	return web.Update(c, func(ctx context.Context, userID int64, change ledger.Adjustment) (balanceReply, error) {
		balance, err := c.Ledger.Adjust(ctx, userID, change)
		return balanceReply{balance}, err
	})
}
