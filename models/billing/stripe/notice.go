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

// An event has the API version of its webhook, and the library's whole objects fit only their own.
// So these hold just the fields that are the same in every version.
type (
	event struct {
		ID   string           `json:"id"`
		Type stripe.EventType `json:"type"`
		Data struct {
			Object json.RawMessage `json:"object"`
		} `json:"data"`
	}
	// object is what sessions, charges, refunds and disputes have in common.
	object struct {
		ID            string                `json:"id"`
		Currency      stripe.Currency       `json:"currency"`
		PaymentIntent *stripe.PaymentIntent `json:"payment_intent"`
	}
	session struct {
		object
		OrderNumber   string                              `json:"client_reference_id"`
		Mode          stripe.CheckoutSessionMode          `json:"mode"`
		PaymentLink   *stripe.PaymentLink                 `json:"payment_link"`
		PaymentStatus stripe.CheckoutSessionPaymentStatus `json:"payment_status"`
		AmountTotal   int64                               `json:"amount_total"`
	}
	charge struct {
		object
		AmountRefunded int64 `json:"amount_refunded"`
	}
	refund struct {
		object
		Amount int64 `json:"amount"`
	}
	dispute struct {
		object
		Amount int64                `json:"amount"`
		Status stripe.DisputeStatus `json:"status"`
	}
)

var errUnreadable = fault.Invalid("", "The notice could not be read.")

func (Gateway) ReadNotice(settings gateway.Settings, delivery gateway.Delivery) (gateway.Notice, error) {
	signature := delivery.Header.Get("Stripe-Signature")
	if err := webhook.ValidatePayload(delivery.Body, signature, settings.WebhookSecret); err != nil {
		return gateway.Notice{}, gateway.ErrBadSignature
	}
	var delivered event
	if err := json.Unmarshal(delivery.Body, &delivered); err != nil {
		return gateway.Notice{}, errUnreadable
	}
	switch delivered.Type {
	case stripe.EventTypeCheckoutSessionCompleted, stripe.EventTypeCheckoutSessionAsyncPaymentSucceeded:
		return read(delivered, session.completed)
	case stripe.EventTypeCheckoutSessionExpired, stripe.EventTypeCheckoutSessionAsyncPaymentFailed:
		return read(delivered, session.expired)
	case stripe.EventTypeChargeRefunded:
		// After a refund has failed, the next one brings the charge to the same sum again.
		notice, err := read(delivered, charge.refunded)
		notice.EventID = delivered.ID
		return notice, err
	case stripe.EventTypeRefundFailed:
		return read(delivered, refund.failed)
	case stripe.EventTypeChargeDisputeCreated, stripe.EventTypeChargeDisputeUpdated, stripe.EventTypeChargeDisputeClosed,
		stripe.EventTypeChargeDisputeFundsWithdrawn, stripe.EventTypeChargeDisputeFundsReinstated:
		return read(delivered, dispute.changed)
	default:
		return gateway.Notice{}, gateway.ErrOtherNews
	}
}

func read[Object any](delivered event, toNotice func(Object) gateway.Notice) (gateway.Notice, error) {
	var decoded Object
	if err := json.Unmarshal(delivered.Data.Object, &decoded); err != nil {
		return gateway.Notice{}, errUnreadable
	}
	return toNotice(decoded), nil
}

func (o object) notice(news gateway.News, minorUnits int64) gateway.Notice {
	currency := money.Currency(strings.ToUpper(string(o.Currency)))
	notice := gateway.Notice{News: news, Reference: o.ID, Currency: currency}
	if o.PaymentIntent != nil {
		notice.PaymentID = o.PaymentIntent.ID
	}
	// An amount that cannot be read stays 0, which is no order's.
	if currency != "" && minorUnits > 0 && minorUnits <= int64(money.Max/currency.MinorUnit()) {
		notice.Amount = money.Micros(minorUnits) * currency.MinorUnit()
	}
	return notice
}

func (s session) completed() gateway.Notice {
	if s.PaymentStatus == "" || s.PaymentStatus == stripe.CheckoutSessionPaymentStatusUnpaid {
		return s.ofOrder(gateway.Underway)
	}
	return s.ofOrder(gateway.Paid)
}

func (s session) expired() gateway.Notice { return s.ofOrder(gateway.Expired) }

func (s session) ofOrder(news gateway.News) gateway.Notice {
	notice := s.notice(news, s.AmountTotal)
	if isCheckoutOfStile(s.Mode, s.PaymentLink) {
		notice.OrderNumber = s.OrderNumber
	}
	return notice
}

// isCheckoutOfStile rules out the sessions that Stile never makes. On a payment link, the buyer picks the reference.
func isCheckoutOfStile(mode stripe.CheckoutSessionMode, link *stripe.PaymentLink) bool {
	return link == nil && mode != stripe.CheckoutSessionModeSetup && mode != stripe.CheckoutSessionModeSubscription
}

func (c charge) refunded() gateway.Notice { return c.notice(gateway.Refunded, c.AmountRefunded) }

func (r refund) failed() gateway.Notice { return r.notice(gateway.RefundFailed, r.Amount) }

func (d dispute) changed() gateway.Notice {
	switch d.Status {
	case stripe.DisputeStatusWarningNeedsResponse, stripe.DisputeStatusWarningUnderReview,
		stripe.DisputeStatusWarningClosed, stripe.DisputeStatusPrevented:
		return d.notice(gateway.Inquiry, d.Amount)
	case stripe.DisputeStatusWon:
		return d.notice(gateway.DisputeWon, d.Amount)
	case stripe.DisputeStatusLost:
		return d.notice(gateway.DisputeLost, d.Amount)
	default:
		return d.notice(gateway.Disputed, d.Amount)
	}
}
