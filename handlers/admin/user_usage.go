package admin

import (
	"strings"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/relay"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/spend"
	"github.com/stile-console/stile/views/ui"
)

func userUsagePath(c *web.Context) string { return ui.Path("/admin/users/%d/usage", c.ID("id")) }

// UserUsage shows a user's windows, keys and balance.
func UserUsage(c *web.Context) error {
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	standing, err := c.Ledger.Standing(c.Ctx, user.ID)
	if err != nil {
		return err
	}
	entries, err := c.Ledger.Statement(c.Ctx, user.ID, paging)
	if err != nil {
		return err
	}
	keys, err := c.Keys.List(c.Ctx, user.ID, "", db.Paging{Limit: db.MaxPageSize})
	if err != nil {
		return err
	}
	refusals, err := c.Refusals.Latest(c.Ctx, user.ID, spend.LatestRefusals)
	if err != nil {
		return err
	}
	verdict, err := askedVerdict(c, user)
	if err != nil {
		return err
	}
	return c.Show(view.UserUsage(view.UserUsagePage{
		User: user, Standing: standing, Keys: keys.Items, Entries: entries, Refusals: refusals, Verdict: verdict,
	}))
}

// askedVerdict gives nil until a model is named.
func askedVerdict(c *web.Context, user account.User) (verdict *relay.Verdict, err error) {
	if strings.TrimSpace(c.QueryParam("model")) != "" {
		verdict = new(relay.Verdict)
		*verdict, err = c.CanCall(user)
	}
	return verdict, err
}

// UserAdjustBalance raises or lowers a user's balance.
func UserAdjustBalance(c *web.Context) error {
	form := c.Form()
	change := ledger.Adjustment{Amount: form.Dollars("usd_micros"), Reason: form.Text("reason")}
	if err := form.Err(); err != nil {
		return err
	}
	balance, err := c.Ledger.Adjust(c.Ctx, c.ID("id"), change)
	if err != nil {
		return err
	}
	return c.Done(userUsagePath(c), "The balance is now %s.", balance)
}

// UserTokenDelete deletes one of a user's keys.
func UserTokenDelete(c *web.Context) error {
	if err := c.Keys.Delete(c.Ctx, c.ID("id"), c.ID("token_id")); err != nil {
		return err
	}
	return c.Done(userUsagePath(c), "The key is deleted.")
}
