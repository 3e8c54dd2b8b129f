package gateway

import (
	"time"

	"github.com/stile-console/stile/internal/phrase"
)

// Kind names a gateway in stored methods and in the route of its notices.
type Kind string

// Info is a gateway's fixed facts. The method's form and the route of its notices are made from them.
type Info struct {
	Kind  Kind
	Label phrase.Text
	// Form has the gateway's own fields, by rows.
	Form [][]Field
	// SetupHint says what root must do at the service, and may be empty.
	SetupHint phrase.Text
	// HasOwnCurrency marks a service that is sent a bare amount, so root must say which currency it charges.
	HasOwnCurrency bool
	// LinkLife is how long a payment's link works, or 0 if the service sets no end.
	LinkLife time.Duration
	Notices  Notices
}

// Field is one field of a method's form.
type Field struct {
	Setting     Setting
	Label, Hint phrase.Text
	Placeholder string
	// Default fills the form of a new method.
	Default string
}

// Notices says how a service delivers its notices.
type Notices struct {
	// SignedWith is the secret that verifies them. A method that lacks it is not offered.
	SignedWith Setting
	// AsForm says that they come as a query or a posted form, and not as a posted body.
	AsForm bool
	// Receipt is the answer after which the service stops repeating one.
	Receipt Receipt
	// ReceiptForAll also gives the receipt for a notice that is unpaid or is about no order of the method.
	ReceiptForAll bool
	// OfOtherProducts says that they also tell of what the account sells elsewhere, which is not Stile's money.
	OfOtherProducts bool
}

// Receipt is the body of a 200.
type Receipt struct {
	ContentType, Body string
}

// Setting is one of the places that a method has for its gateway. It is also the name of its field.
type Setting string

// The settings. A gateway uses those that it needs.
const (
	URL           Setting = "gateway_url"
	MerchantID    Setting = "merchant_id"
	PayType       Setting = "pay_type"
	Secret        Setting = "secret"
	WebhookSecret Setting = "webhook_secret"
)

// IsSecret reports a setting that is sealed when stored, and never shown.
func (s Setting) IsSecret() bool { return s == Secret || s == WebhookSecret }

// Settings are a method's settings, with its secrets in the clear.
type Settings struct {
	URL, MerchantID, PayType string
	Secret, WebhookSecret    string
}
