package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/relay"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/usage"
)

// UsageGuard admits a session, or a user's own API key.
var UsageGuard = &web.Guard{Name: "user or API key", Fail: web.FailJSON, NeedsUser: true, Quiet: true, Admit: admitUser}

func admitUser(c *web.Context) error {
	if c.BearerToken() == "" {
		return c.ResumeSession()
	}
	return relay.AdmitKey(c)
}

type eventItem struct {
	ledger.Event
	Lines price.Lines `json:"lines"`
}

type eventsReply struct {
	Events       []eventItem `json:"events"`
	NextBeforeID *int64      `json:"next_before_id"`
}

type refusalsReply struct {
	Items []usage.Refusal `json:"items"`
}

type balanceReply struct {
	Balance money.Micros `json:"balance_usd_micros"`
}

// UsageWindows gives the caller's windows and balance.
func UsageWindows(c *web.Context) error {
	standing, err := c.Ledger.Standing(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, standing)
}

// UsageEvents lists the caller's calls.
func UsageEvents(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	page, err := c.Usage.Events(c.Ctx, usage.Filter{UserID: c.User.ID}, paging)
	if err != nil {
		return err
	}
	reply := eventsReply{Events: make([]eventItem, len(page.Items)), NextBeforeID: page.NextBeforeID}
	for i, event := range page.Items {
		reply.Events[i] = eventItem{Event: event, Lines: event.Lines()}
	}
	return c.Reply(http.StatusOK, reply)
}

// UsageRefusals lists why the caller's calls were refused.
func UsageRefusals(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	refusals, err := c.Refusals.Latest(c.Ctx, c.User.ID, paging.Size())
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, refusalsReply{Items: refusals})
}

// UserCanCall says whether a user's call to a model would be admitted now.
func UserCanCall(c *web.Context) error {
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	verdict, err := c.CanCall(user)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, verdict)
}

// BalanceRead reads a user's balance.
func BalanceRead(c *web.Context) error {
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	balance, err := c.Ledger.Balance(c.Ctx, user.ID)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, balanceReply{balance})
}

// BalanceAdjust changes a user's balance.
func BalanceAdjust(c *web.Context) error {
	var input ledger.Adjustment
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	balance, err := c.Ledger.Adjust(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, balanceReply{balance})
}
