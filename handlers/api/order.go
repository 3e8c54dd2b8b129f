package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/billing"
)

// OrderList lists orders.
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
	return c.Reply(http.StatusOK, orders)
}

// OrderRead reads an order with its steps and notices.
func OrderRead(c *web.Context) error {
	history, err := c.Billing.History(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, history)
}

// OrderApprove takes root's word that an order was paid.
func OrderApprove(c *web.Context) error {
	if _, err := c.Billing.Approve(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return OrderRead(c)
}

// OrderReject closes a pending order.
func OrderReject(c *web.Context) error {
	if _, err := c.Billing.Reject(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return OrderRead(c)
}

// OrderSettle clears an order's flag.
func OrderSettle(c *web.Context) error {
	var input billing.Settlement
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	if _, err := c.Billing.Settle(c.Ctx, c.ID("id"), input); err != nil {
		return err
	}
	return OrderRead(c)
}

// OrderRefund records a refund.
func OrderRefund(c *web.Context) error {
	var input billing.Refund
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	if _, err := c.Billing.RecordRefund(c.Ctx, c.ID("id"), input); err != nil {
		return err
	}
	return OrderRead(c)
}
