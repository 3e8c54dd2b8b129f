package gateway

import (
	"errors"
	"slices"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
)

// News is what a notice says of a payment.
type News string

// The news about an order's checkout.
const (
	Paid News = "paid"
	// Unpaid leaves the order as it is. Underway is a checkout that the buyer has finished, whose money is still to come.
	Unpaid   News = "unpaid"
	Underway News = "underway"
	// Expired is a checkout that can no longer be paid.
	Expired News = "expired"
)

// The news about money that had arrived.
const (
	// Refunded has the sum of all the payment's refunds so far.
	Refunded     News = "refunded"
	RefundFailed News = "refund_failed"
	// Inquiry is a buyer's complaint, for which no money was withdrawn.
	Inquiry News = "inquiry"
	// Disputed has what was withdrawn for one dispute. It stays withdrawn unless that one is DisputeWon.
	Disputed    News = "disputed"
	DisputeLost News = "dispute_lost"
	DisputeWon  News = "dispute_won"
)

// AfterPayment lists the news that names a payment, and not an order.
var AfterPayment = []News{Refunded, RefundFailed, Inquiry, Disputed, DisputeLost, DisputeWon}

// FollowsPayment reports news that is in AfterPayment.
func (n News) FollowsPayment() bool { return slices.Contains(AfterPayment, n) }

// Notice is a service's signed word about a payment.
type Notice struct {
	// News is Paid if it is left empty.
	News News `json:"news"`
	// OrderNumber is empty if the notice names no order of Stile's.
	OrderNumber string       `json:"order_number"`
	Amount      money.Micros `json:"amount_micros" gorm:"column:amount_micros"`
	// Currency is empty if the service names none.
	Currency money.Currency `json:"currency"`
	// Reference is the service's own name for the checkout, the refund or the dispute.
	Reference string `json:"reference"`
	// PaymentID is the name by which later notices refer to the payment, if the service sends any.
	PaymentID string `json:"payment_id"`
	// EventID tells a new notice from the repeat of one that says the same. It may be empty.
	EventID string `json:"-" gorm:"-"`
}

var (
	// ErrBadSignature refuses a delivery that is not the service's.
	ErrBadSignature = fault.Invalid("", "The signature is wrong.")
	// ErrOtherNews is acknowledged and not logged.
	ErrOtherNews = errors.New("the delivery is not about a payment")
)
