package stripe

import (
	"encoding/json"
	"strings"

	"github.com/stripe/stripe-go/v85"
	"github.com/stripe/stripe-go/v85/webhook"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing/gateway"
)

// event is read by hand, because the library refuses events of another API version. These fields are the same in all.
type event struct {
	Type stripe.EventType `json:"type"`
	Data struct {
		Session session `json:"object"`
	} `json:"data"`
}

type session struct {
	ID            string                              `json:"id"`
	OrderNumber   string                              `json:"client_reference_id"`
	PaymentStatus stripe.CheckoutSessionPaymentStatus `json:"payment_status"`
	AmountTotal   int64                               `json:"amount_total"`
	Currency      string                              `json:"currency"`
}

func (Gateway) ReadNotice(settings gateway.Settings, delivery gateway.Delivery) (gateway.Notice, error) {
	signature := delivery.Header.Get("Stripe-Signature")
	if err := webhook.ValidatePayload(delivery.Body, signature, settings.WebhookSecret); err != nil {
		return gateway.Notice{}, gateway.ErrBadSignature
	}
	var delivered event
	if err := json.Unmarshal(delivery.Body, &delivered); err != nil {
		return gateway.Notice{}, fault.Invalid("", "The notice could not be read.")
	}
	switch delivered.Type {
	case stripe.EventTypeCheckoutSessionCompleted, stripe.EventTypeCheckoutSessionAsyncPaymentSucceeded:
		return delivered.Data.Session.notice()
	default:
		return gateway.Notice{}, gateway.ErrOtherNews
	}
}

func (s session) notice() (gateway.Notice, error) {
	currency := money.Currency(strings.ToUpper(s.Currency))
	notice := gateway.Notice{OrderNumber: s.OrderNumber, Currency: currency, Reference: s.ID}
	if s.PaymentStatus == "" || s.PaymentStatus == stripe.CheckoutSessionPaymentStatusUnpaid {
		return notice, gateway.ErrUnpaid
	}
	if currency == "" || s.AmountTotal > int64(money.Max/currency.MinorUnit()) {
		return notice, gateway.ErrWrongAmount
	}
	notice.Amount = money.Micros(s.AmountTotal) * currency.MinorUnit()
	return notice, nil
}
