package api

import (
	"io"
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/billing/gateway"
)

// PaymentNotice gives the handler of a gateway's notices.
func PaymentNotice(from gateway.Gateway) web.Handler {
	notices := from.Info().Notices
	return func(c *web.Context) error {
		delivery, err := readDelivery(c, notices)
		if err != nil {
			return err
		}
		if err := c.Billing.AcceptNotice(c.Ctx, from, c.ID("id"), delivery); err != nil {
			return err
		}
		return c.Send(http.StatusOK, notices.Receipt.ContentType, []byte(notices.Receipt.Body))
	}
}

func readDelivery(c *web.Context, notices gateway.Notices) (gateway.Delivery, error) {
	request := c.Request()
	if !notices.AsForm {
		body, err := io.ReadAll(request.Body)
		return gateway.Delivery{Header: request.Header, Body: body}, err
	}
	if err := c.Form().Err(); err != nil {
		return gateway.Delivery{}, err
	}
	return gateway.Delivery{Header: request.Header, Form: request.Form}, nil
}
