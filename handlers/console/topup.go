package console

import (
	"cmp"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/billing"
	view "github.com/stile-console/stile/views/console"
	"github.com/stile-console/stile/views/ui"
)

// TopUpShow shows the balance, the ways to add to it, and its statement.
func TopUpShow(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	balance, err := c.Ledger.Balance(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	methods, err := c.Billing.Offered(c.Ctx)
	if err != nil {
		return err
	}
	statement, err := c.Ledger.Statement(c.Ctx, c.User.ID, paging)
	if err != nil {
		return err
	}
	plans, err := c.Plans.OfUser(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	return c.Show(view.TopUp(balance, methods, statement, plans.HasAny(c.DB.Now())))
}

// TopUpOrder makes an order for dollars.
func TopUpOrder(c *web.Context) error {
	form := c.Form()
	dollars, checkout := form.Dollars("amount"), checkoutOf(c, form)
	if err := form.Err(); err != nil {
		return err
	}
	order, err := c.Billing.OrderTopUp(c.Ctx, c.User, dollars, checkout)
	if err != nil {
		return err
	}
	return goPay(c, order)
}

// CodeRedeem spends a code.
func CodeRedeem(c *web.Context) error {
	form := c.Form()
	if err := form.Err(); err != nil {
		return err
	}
	code, err := c.Billing.Redeem(c.Ctx, c.User, form.Text("code"), form.Bool("change_plan"))
	if err != nil {
		return err
	}
	if code.PlanID != nil {
		return c.Done("/subscription", "The plan is yours.")
	}
	return c.Done("/topup", "Added %s to your balance.", code.Dollars)
}

// OrderList lists the user's orders.
func OrderList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	orders, err := c.Billing.Orders(c.Ctx, billing.OrderFilter{UserID: c.User.ID, Search: c.Search()}, paging)
	if err != nil {
		return err
	}
	return c.Show(view.Orders(orders))
}

// OrderShow shows one of the user's orders, and how to pay it.
func OrderShow(c *web.Context) error {
	order, err := c.Billing.HistoryOf(c.Ctx, c.User.ID, c.ID("id"))
	if err != nil {
		return err
	}
	var method billing.Method
	if order.MethodID != nil {
		if method, err = c.Billing.Method(c.Ctx, *order.MethodID); err != nil {
			return err
		}
	}
	if c.IsHTMX() && order.Status != billing.Pending {
		// The page polls while the order is pending, and is loaded again once it is not.
		c.Response().Header().Set("HX-Refresh", "true")
	}
	return c.Show(view.Order(order, method.Instructions))
}

// OrderCancel gives up an order.
func OrderCancel(c *web.Context) error {
	if err := c.Billing.Cancel(c.Ctx, c.User.ID, c.ID("id")); err != nil {
		return err
	}
	return c.Done(ui.Path("/pay/%d", c.ID("id")), "Cancelled.")
}

// OrderPayTest pays an order of the test method.
func OrderPayTest(c *web.Context) error {
	if err := c.Billing.PayTest(c.Ctx, c.User.ID, c.ID("id")); err != nil {
		return err
	}
	return c.Go(ui.Path("/pay/%d", c.ID("id")))
}

func goPay(c *web.Context, order billing.Order) error {
	return c.Go(cmp.Or(order.CheckoutURL, ui.Path("/pay/%d", order.ID)))
}
