package admin

import (
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/db"
	view "github.com/stile-console/stile/views/admin"
)

// OrderList lists every order.
func OrderList(c *web.Context) error {
	query := c.Query()
	filter := orderFilter(query)
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	orders, err := c.Billing.Orders(c.Ctx, filter, paging)
	if err != nil {
		return err
	}
	return c.Show(view.Orders(orders))
}

func orderFilter(query *web.Input) billing.OrderFilter {
	return billing.OrderFilter{Search: query.Text("q"), Status: billing.Status(query.Text("status")), Flagged: query.Bool("flagged")}
}

// OrdersAwaiting counts the orders that wait for approval.
func OrdersAwaiting(c *web.Context) (int64, error) { return c.Billing.CountAwaitingApproval(c.Ctx) }

// OrderExport sends the filtered orders as CSV.
func OrderExport(c *web.Context) error {
	filter := orderFilter(c.Query())
	list := func(paging db.Paging) (db.Page[billing.Order], error) { return c.Billing.Orders(c.Ctx, filter, paging) }
	headings := []string{"number", "created_at", "username", "plan", "usd", "amount", "currency", "rate", "method", "status", "flag", "paid_at", "reference"}
	return web.Export(c, "orders.csv", headings, list, func(order billing.Order) []string {
		return []string{
			order.Number, timeCell(&order.CreatedAt), order.Username, order.PlanName, order.Dollars.Decimal(), order.Amount.Decimal(), string(order.Currency),
			order.Rate.Decimal(), order.MethodName, string(order.Status), string(order.Flag), timeCell(order.PaidAt), order.Reference,
		}
	})
}

// OrderApprove fulfils a pending order.
func OrderApprove(c *web.Context) error {
	if err := c.Billing.Approve(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Back("/admin/orders", "Approved.")
}

// OrderReject closes a pending order.
func OrderReject(c *web.Context) error {
	if err := c.Billing.Reject(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Back("/admin/orders", "Rejected.")
}

// UserBilling shows one user's subscription, balance and orders.
func UserBilling(c *web.Context) error {
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	orders, err := c.Billing.Orders(c.Ctx, billing.OrderFilter{UserID: user.ID}, paging)
	if err != nil {
		return err
	}
	live, err := c.Plans.Live(c.Ctx, access.OfUser(user.ID))
	if err != nil {
		return err
	}
	balance, err := c.Ledger.Balance(c.Ctx, user.ID)
	if err != nil {
		return err
	}
	return c.Show(view.UserBilling(user, live, balance, orders))
}

func timeCell(moment *time.Time) string {
	if moment == nil {
		return ""
	}
	return moment.UTC().Format(time.RFC3339)
}
