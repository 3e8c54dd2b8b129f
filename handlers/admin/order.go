package admin

import (
	"errors"
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/db"
	view "github.com/stile-console/stile/views/admin"
)

func filteredOrders(c *web.Context) func(db.Paging) (db.Page[billing.Order], error) {
	filter := billing.OrderFilter{Search: c.QueryParam("q"), Status: billing.Status(c.QueryParam("status")), Flagged: c.Query().Bool("flagged")}
	return func(paging db.Paging) (db.Page[billing.Order], error) { return c.Billing.Orders(c.Ctx, filter, paging) }
}

// OrderList lists every order.
func OrderList(c *web.Context) error { return web.ShowPaged(c, filteredOrders(c), view.Orders) }

// OrdersAwaiting counts the orders that wait for approval.
func OrdersAwaiting(c *web.Context) (int64, error) { return c.Billing.CountAwaitingApproval(c.Ctx) }

// OrderExport sends the filtered orders as CSV.
func OrderExport(c *web.Context) error {
	headings := []string{"number", "created_at", "username", "plan", "usd", "amount", "currency", "rate", "method", "status", "flag", "paid_at", "reference"}
	return web.Export(c, "orders.csv", headings, filteredOrders(c), func(order billing.Order) []string {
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
	paging, pagingErr := c.Paging()
	orders, ordersErr := c.Billing.Orders(c.Ctx, billing.OrderFilter{UserID: user.ID}, paging)
	live, liveErr := c.Plans.Live(c.Ctx, access.OfUser(user.ID))
	balance, balanceErr := c.Ledger.Balance(c.Ctx, user.ID)
	if err := errors.Join(pagingErr, ordersErr, liveErr, balanceErr); err != nil {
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
