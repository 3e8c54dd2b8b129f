package stripe

import (
	"context"
	"errors"
	"net/http"

	"github.com/stripe/stripe-go/v85"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/billing/gateway"
)

var errNotTraced = fault.New(fault.CodeBadGateway, "The payment service did not say which order this is about.")

// OrderOf asks Stripe for the checkout session of a payment.
func (Gateway) OrderOf(
	ctx context.Context, network gateway.Network, settings gateway.Settings, paymentID string,
) (string, error) {
	params := &stripe.CheckoutSessionListParams{PaymentIntent: &paymentID}
	sessions := newClient(network, settings).V1CheckoutSessions.List(ctx, params)
	if err := sessions.Err(); err != nil {
		return "", explainUntraced(network, paymentID, err)
	}
	for _, found := range sessions.Data() {
		if isCheckoutOfStile(found.Mode, found.PaymentLink) {
			return found.ClientReferenceID, nil
		}
	}
	return "", nil
}

// explainUntraced gives an error, so that Stripe repeats the notice, unless Stripe does not know the payment.
func explainUntraced(network gateway.Network, paymentID string, err error) error {
	refusal, refused := errors.AsType[*stripe.Error](err)
	if !refused {
		network.Log.Warn("Stripe did not answer for a payment's session", "payment", paymentID, "error", err)
		return errNotTraced
	}
	status := refusal.HTTPStatusCode
	network.Log.Warn("Stripe refused to name a payment's session", "payment", paymentID, "status", status)
	if status == http.StatusBadRequest || status == http.StatusNotFound {
		return nil
	}
	return errNotTraced
}
