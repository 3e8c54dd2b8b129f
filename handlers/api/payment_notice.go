package api

import (
	"io"
	"net/http"

	"github.com/stile-console/stile/handlers/web"
)

// StripeNotice takes a Stripe webhook delivery.
func StripeNotice(c *web.Context) error {
	payload, err := io.ReadAll(c.Request().Body)
	if err != nil {
		return err
	}
	if err := c.Billing.AcceptStripe(c.Ctx, c.ID("id"), payload, c.Request().Header.Get("Stripe-Signature")); err != nil {
		return err
	}
	return c.Reply(http.StatusOK, map[string]bool{"received": true})
}

// EPayNotice takes an EPay notice. The gateway repeats it until it reads "success".
func EPayNotice(c *web.Context) error {
	if err := c.Form().Err(); err != nil {
		return err
	}
	if err := c.Billing.AcceptEPay(c.Ctx, c.ID("id"), c.Request().Form); err != nil {
		return err
	}
	return c.String(http.StatusOK, "success")
}
