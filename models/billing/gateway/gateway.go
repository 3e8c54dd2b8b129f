// Package gateway is what billing may ask of a payment service. A gateway touches no order and no balance:
// it opens a payment, and says what a notice means. billing.Gateways lists them.
package gateway

import (
	"context"
	"log/slog"
	"net/http"
	"net/url"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/outbound"
)

// Gateway is one payment service. It holds no state, so one value serves all of its methods.
type Gateway interface {
	Info() Info
	// Check settles and checks what root typed. Billing has trimmed it, and has seen to it that there is a secret.
	Check(ctx context.Context, network Network, settings *Settings) error
	// Open starts a payment, and gives the link at which the buyer pays.
	Open(ctx context.Context, network Network, settings Settings, payment Payment) (link string, err error)
	// ReadNotice verifies a delivery, and gives what it says.
	// With an error it still gives the order's number if it can, for the log.
	ReadNotice(settings Settings, delivery Delivery) (Notice, error)
}

// Tracer is a gateway whose notices of refunds name only a payment, and that can ask its service for the order.
type Tracer interface {
	// OrderOf gives an empty number for a payment that is not Stile's.
	OrderOf(ctx context.Context, network Network, settings Settings, paymentID string) (number string, err error)
}

// Network is how a gateway reaches its service.
type Network struct {
	// Guard checks an address that the server will connect to. Client dials through it.
	Guard  outbound.Guard
	Client *http.Client
	Log    *slog.Logger
}

// Payment is an order, as far as a gateway needs to know it.
type Payment struct {
	OrderNumber string
	// Goods names what is bought.
	Goods string
	// Amount is in millionths of the currency.
	Amount               money.Micros
	Currency             money.Currency
	NoticeURL, ReturnURL string
}

// Delivery is a request from the service. It has a form or a body, as Info.Notices says.
type Delivery struct {
	Header http.Header
	Form   url.Values
	Body   []byte
}
