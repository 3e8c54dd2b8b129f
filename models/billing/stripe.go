package billing

import (
	"context"
	"encoding/json"
	"errors"
	"strings"

	"github.com/stripe/stripe-go/v85"
	"github.com/stripe/stripe-go/v85/webhook"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
)

func (s *Store) openStripeSession(ctx context.Context, order Order, method Method, key, returnURL string) (string, error) {
	// The library's own logger would print Stripe's messages, which quote part of a wrong key.
	config := &stripe.BackendConfig{HTTPClient: s.gateway, EnableTelemetry: new(false), LeveledLogger: &stripe.LeveledLogger{Level: stripe.LevelNull}}
	if method.GatewayURL != "" {
		config.URL = &method.GatewayURL
	}
	name := "Balance top-up"
	if order.PlanID != 0 {
		name = order.PlanName
	}
	session, err := stripe.NewClient(key, stripe.WithBackends(stripe.NewBackendsWithConfig(config))).V1CheckoutSessions.Create(ctx, &stripe.CheckoutSessionCreateParams{
		Mode: new(string(stripe.CheckoutSessionModePayment)), ClientReferenceID: &order.Number, SuccessURL: &returnURL, CancelURL: &returnURL,
		// On older API versions, adaptive pricing changes the currency that the notice reports.
		AdaptivePricing: &stripe.CheckoutSessionCreateAdaptivePricingParams{Enabled: new(false)},
		LineItems: []*stripe.CheckoutSessionCreateLineItemParams{{
			Quantity: new(int64(1)),
			PriceData: &stripe.CheckoutSessionCreateLineItemPriceDataParams{
				Currency: new(strings.ToLower(string(order.Currency))), UnitAmount: new(int64(order.Amount / order.Currency.minorUnit())),
				ProductData: &stripe.CheckoutSessionCreateLineItemPriceDataProductDataParams{Name: &name},
			},
		}},
	})
	if err == nil && strings.HasPrefix(session.URL, "http") {
		return session.URL, nil
	}
	if refusal, ok := errors.AsType[*stripe.Error](err); ok {
		s.db.Log.Warn("Stripe refused a checkout session", "order", order.Number, "status", refusal.HTTPStatusCode, "type", refusal.Type, "code", refusal.Code)
		if refusal.Code == stripe.ErrorCodeAmountTooSmall {
			return "", fault.Invalid("amount", "This is less than the payment method accepts.")
		}
	} else {
		s.db.Log.Warn("Stripe gave no checkout session", "order", order.Number, "error", err)
	}
	return "", fault.New(fault.CodeBadGateway, "The payment service did not start the payment. Nothing was charged.")
}

// stripeEvent is read by hand, because the library refuses events of another API version, and these fields are the same in all.
type stripeEvent struct {
	Type stripe.EventType `json:"type"`
	Data struct {
		Session struct {
			ID            string `json:"id"`
			OrderNumber   string `json:"client_reference_id"`
			PaymentStatus string `json:"payment_status"`
			AmountTotal   int64  `json:"amount_total"`
			Currency      string `json:"currency"`
		} `json:"object"`
	} `json:"data"`
}

// AcceptStripe takes a webhook delivery. Events that pay for nothing here are acknowledged, or Stripe would repeat them for days.
func (s *Store) AcceptStripe(ctx context.Context, methodID int64, payload []byte, signature string) error {
	method, key, err := s.noticeKey(ctx, methodID, Stripe)
	if err != nil {
		return err
	}
	var event stripeEvent
	if webhook.ValidatePayload(payload, signature, key) != nil {
		return s.refuse(method, "", errBadSignature)
	}
	if json.Unmarshal(payload, &event) != nil {
		return s.refuse(method, "", fault.Invalid("", "The notice could not be read."))
	}
	if event.Type != stripe.EventTypeCheckoutSessionCompleted && event.Type != stripe.EventTypeCheckoutSessionAsyncPaymentSucceeded {
		return nil
	}
	session := event.Data.Session
	currency := Currency(strings.ToUpper(session.Currency))
	switch {
	case session.PaymentStatus == "" || session.PaymentStatus == string(stripe.CheckoutSessionPaymentStatusUnpaid):
		err = errUnpaid
	case currency == "" || session.AmountTotal > int64(money.Max/currency.minorUnit()):
		err = fault.Invalid("", "The amount or the currency is not the order's.")
	default:
		amount := money.Micros(session.AmountTotal) * currency.minorUnit()
		err = s.accept(ctx, method, notice{number: session.OrderNumber, amount: amount, currency: currency, reference: session.ID})
	}
	if err = s.refuse(method, session.OrderNumber, err); errors.Is(err, errUnpaid) || errors.Is(err, ErrNoSuchOrder) {
		return nil
	}
	return err
}
