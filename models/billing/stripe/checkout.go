package stripe

import (
	"context"
	"errors"
	"log/slog"
	"strings"

	"github.com/stripe/stripe-go/v85"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/billing/gateway"
)

var errNotStarted = fault.New(fault.CodeBadGateway, "The payment service did not start the payment. Nothing was charged.")

func (Gateway) Open(
	ctx context.Context, network gateway.Network, settings gateway.Settings, payment gateway.Payment,
) (string, error) {
	session, err := newClient(network, settings).V1CheckoutSessions.Create(ctx, sessionFor(payment))
	if err != nil || !strings.HasPrefix(session.URL, "http") {
		return "", explain(network.Log, payment, err)
	}
	return session.URL, nil
}

func newClient(network gateway.Network, settings gateway.Settings) *stripe.Client {
	config := &stripe.BackendConfig{
		HTTPClient:      network.Client,
		EnableTelemetry: new(false),
		// The library's own logger would print Stripe's messages, which quote part of a wrong key.
		LeveledLogger: &stripe.LeveledLogger{Level: stripe.LevelNull},
	}
	if settings.URL != "" {
		config.URL = &settings.URL
	}
	return stripe.NewClient(settings.Secret, stripe.WithBackends(stripe.NewBackendsWithConfig(config)))
}

func sessionFor(payment gateway.Payment) *stripe.CheckoutSessionCreateParams {
	price := &stripe.CheckoutSessionCreateLineItemPriceDataParams{
		Currency:    new(strings.ToLower(string(payment.Currency))),
		UnitAmount:  new(int64(payment.Amount / payment.Currency.MinorUnit())),
		ProductData: &stripe.CheckoutSessionCreateLineItemPriceDataProductDataParams{Name: &payment.Goods},
	}
	return &stripe.CheckoutSessionCreateParams{
		Mode:              new(string(stripe.CheckoutSessionModePayment)),
		ClientReferenceID: &payment.OrderNumber,
		SuccessURL:        &payment.ReturnURL,
		CancelURL:         &payment.ReturnURL,
		// On older API versions, adaptive pricing changes the currency that the notice reports.
		AdaptivePricing: &stripe.CheckoutSessionCreateAdaptivePricingParams{Enabled: new(false)},
		LineItems:       []*stripe.CheckoutSessionCreateLineItemParams{{Quantity: new(int64(1)), PriceData: price}},
	}
}

// explain logs why there is no session, and gives what the buyer may be told.
func explain(log *slog.Logger, payment gateway.Payment, err error) error {
	refusal, refused := errors.AsType[*stripe.Error](err)
	if !refused {
		log.Warn("Stripe gave no checkout session", "order", payment.OrderNumber, "error", err)
		return errNotStarted
	}
	log.Warn("Stripe refused a checkout session",
		"order", payment.OrderNumber, "status", refusal.HTTPStatusCode, "type", refusal.Type, "code", refusal.Code)
	if refusal.Code == stripe.ErrorCodeAmountTooSmall {
		return fault.Invalid("amount", "This is less than the payment method accepts.")
	}
	return errNotStarted
}
