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
	filter := query.OrderFilter()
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

// OrdersAwaiting counts the orders that wait for approval, or to be settled.
func OrdersAwaiting(c *web.Context) (int64, error) { return c.Billing.CountAwaitingRoot(c.Ctx) }

var orderHeadings = []string{
	"number", "created_at", "username", "plan", "usd", "amount", "currency", "rate", "method", "status", "flag",
	"paid_at", "reference", "refunded", "disputed",
}

// OrderExport sends the filtered orders as CSV.
func OrderExport(c *web.Context) error {
	query := c.Query()
	filter := query.OrderFilter()
	if err := query.Err(); err != nil {
		return err
	}
	list := func(paging db.Paging) (db.Page[billing.Order], error) { return c.Billing.Orders(c.Ctx, filter, paging) }
	return web.Export(c, "orders.csv", orderHeadings, list, func(order billing.Order) []string {
		return []string{
			order.Number, timeCell(&order.CreatedAt), order.Username, order.PlanName, order.Dollars.Decimal(),
			order.Amount.Decimal(), string(order.Currency), order.Rate.Decimal(), order.MethodName, string(order.Status),
			string(order.Flag), timeCell(order.PaidAt), order.Reference, order.Refunded.Decimal(), order.Disputed.Decimal(),
		}
	})
}

// OrderShow shows an order with its notices and the steps of its money.
func OrderShow(c *web.Context) error {
	history, err := c.Billing.History(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Show(view.Order(history))
}

// OrderApprove takes root's word that an order was paid.
func OrderApprove(c *web.Context) error {
	order, err := c.Billing.Approve(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	if order.Flag != billing.NoFlag {
		return c.Done(view.OrderPath(order.ID), "Approved, but not as it was ordered.")
	}
	return c.Back("/admin/orders", "Approved.")
}

// OrderReject closes a pending order.
func OrderReject(c *web.Context) error {
	if _, err := c.Billing.Reject(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Back("/admin/orders", "Rejected.")
}

// OrderSettle clears an order's flag.
func OrderSettle(c *web.Context) error {
	form := c.Form()
	settlement := billing.Settlement{Credit: form.Dollars("credit_usd_micros"), Note: form.Text("note")}
	if err := form.Err(); err != nil {
		return err
	}
	order, err := c.Billing.Settle(c.Ctx, c.ID("id"), settlement)
	if err != nil {
		return err
	}
	return c.Done(view.OrderPath(order.ID), "Settled.")
}

// OrderRefund records a refund.
func OrderRefund(c *web.Context) error {
	form := c.Form()
	refund := billing.Refund{
		Amount: form.OptionalDollars("amount_micros"), Note: form.Text("note"),
		RefundedBefore: form.OptionalDollars("refunded_micros"),
	}
	if err := form.Err(); err != nil {
		return err
	}
	order, err := c.Billing.RecordRefund(c.Ctx, c.ID("id"), refund)
	if err != nil {
		return err
	}
	return c.Done(view.OrderPath(order.ID), "The refund is recorded.")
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
