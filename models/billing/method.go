package billing

import (
	"cmp"
	"context"
	"net/url"
	"strings"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// Kind is how a method takes money.
type Kind string

// The kinds. The test kind is built in, and is offered only in test mode.
const (
	Stripe Kind = "stripe"
	EPay   Kind = "epay"
	Manual Kind = "manual"
	Test   Kind = "test"
)

// TestMethodID stands for the built-in test method, which has no row.
const TestMethodID int64 = -1

const maxRate = 1_000_000 * money.Dollar

// Method is a way to pay.
type Method struct {
	ID       int64    `json:"id"`
	Name     string   `json:"name"`
	Kind     Kind     `json:"kind"`
	Enabled  bool     `json:"enabled"`
	Currency Currency `json:"currency"`
	// Rate is millionths of the currency for one dollar.
	Rate money.Micros `json:"rate_micros" gorm:"column:rate_micros"`
	// GatewayURL is an EPay gateway, or another base for Stripe's API.
	GatewayURL string `json:"gateway_url"`
	MerchantID string `json:"merchant_id"`
	PayType    string `json:"pay_type"`
	// Secret is Stripe's API key or EPay's merchant key.
	Secret        secret.Sealed `json:"-"`
	WebhookSecret secret.Sealed `json:"-"`
	Instructions  string        `json:"instructions"`
	Version       int64         `json:"version"`
	CreatedAt     time.Time     `json:"created_at"`
}

// TableName names the table for GORM.
func (Method) TableName() string { return "payment_methods" }

// IsReady reports a method whose payments can be confirmed. Stripe gives its webhook secret only after it knows the method's URL.
func (m Method) IsReady() bool { return m.Kind != Stripe || m.WebhookSecret != "" }

// MethodInput is a whole method. An empty secret keeps the stored one, and the kind is fixed once the method exists.
type MethodInput struct {
	Method
	PlainSecret, PlainWebhookSecret string
	SeenVersion                     *int64
}

// Methods reads a page of methods.
func (s *Store) Methods(ctx context.Context, search string, paging db.Paging) (db.Page[Method], error) {
	return db.List(db.Search(s.db.Read(ctx), search, "name", "kind", "currency"), paging, func(method Method) int64 { return method.ID })
}

// Offered lists the methods that a buyer may choose.
func (s *Store) Offered(ctx context.Context) ([]Method, error) {
	enabled, err := db.All[Method](s.db.Read(ctx).Where("enabled = ?", true).Order("id"))
	var offered []Method
	for _, method := range enabled {
		if method.IsReady() {
			offered = append(offered, method)
		}
	}
	if s.needs.InTestMode() {
		offered = append(offered, Method{ID: TestMethodID, Name: "Test", Kind: Test, Enabled: true, Currency: "USD", Rate: money.Dollar})
	}
	return offered, err
}

// Method reads a method.
func (s *Store) Method(ctx context.Context, id int64) (Method, error) {
	return db.ByID[Method](s.db.Read(ctx), id)
}

// CreateMethod adds a method.
func (s *Store) CreateMethod(ctx context.Context, input MethodInput) (Method, error) {
	if err := s.checkMethod(ctx, &input, Method{Kind: input.Kind}); err != nil {
		return Method{}, err
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (Method, error) {
		method := input.Method
		method.Version, method.CreatedAt = 1, tx.Now
		if err := tx.Create(&method).Error; err != nil {
			return method, err
		}
		return method, audit.Record(tx, "payment_method.create", method.ID, nil, method)
	})
}

// UpdateMethod replaces a method. Orders keep the currency and rate that they were made with.
func (s *Store) UpdateMethod(ctx context.Context, id int64, input MethodInput) (Method, error) {
	stored, err := s.Method(ctx, id)
	if err != nil {
		return stored, err
	}
	if err := s.checkMethod(ctx, &input, stored); err != nil {
		return stored, err
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (Method, error) {
		return audit.Edit(tx, "payment_method.update", id, func(method *Method) error {
			input.ID, input.Version, input.CreatedAt = id, method.Version, method.CreatedAt
			*method = input.Method
			return db.NextVersion(&method.Version, cmp.Or(input.SeenVersion, &stored.Version))
		})
	})
}

// DeleteMethod removes a method that no pending order waits on.
func (s *Store) DeleteMethod(ctx context.Context, id int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if _, err := db.ByID[Method](tx.Locked(), id); err != nil {
			return err
		}
		pending, err := db.Count[Order](tx.Where("method_id = ? AND status = ?", id, Pending))
		if err == nil && pending > 0 {
			err = fault.Conflict("Pending orders wait on this method: %d. Switch it off instead, or settle them first.", pending)
		}
		if err == nil {
			_, err = audit.Delete[Method](tx, "payment_method.delete", id)
		}
		return err
	})
}

func (s *Store) checkMethod(ctx context.Context, input *MethodInput, stored Method) (err error) {
	input.Kind, input.Secret, input.WebhookSecret = stored.Kind, stored.Secret, stored.WebhookSecret
	if err := cmp.Or(
		check.Name("name", &input.Name, 80), check.OneOf("kind", &input.Kind, Stripe, EPay, Manual), input.Currency.check(),
		check.Line("gateway_url", &input.GatewayURL, 500), check.Line("merchant_id", &input.MerchantID, 64), check.Line("pay_type", &input.PayType, 32),
		check.Line("secret", &input.PlainSecret, 500), check.Line("webhook_secret", &input.PlainWebhookSecret, 500),
		check.Paragraphs("instructions", &input.Instructions, 2000),
	); err != nil {
		return err
	}
	if input.Rate <= 0 || input.Rate > maxRate {
		return fault.Invalid("rate", "Enter a rate above 0 and up to 1,000,000.")
	}
	if input.PlainSecret != "" {
		input.Secret = s.needs.Box.Seal(input.PlainSecret)
	}
	if input.PlainWebhookSecret != "" {
		input.WebhookSecret = s.needs.Box.Seal(input.PlainWebhookSecret)
	}
	switch {
	case input.Kind != Manual && input.Secret == "":
		return fault.Invalid("secret", "This is required.")
	case input.Kind == EPay:
		return cmp.Or(checkEPayGateway(&input.GatewayURL), check.Name("merchant_id", &input.MerchantID, 64), check.Name("pay_type", &input.PayType, 32))
	case input.Kind == Stripe && input.GatewayURL != "":
		input.GatewayURL, err = s.needs.Guard.CheckURL(ctx, "gateway_url", input.GatewayURL)
	}
	return err
}

// checkEPayGateway needs no outbound guard: only the buyer's browser goes there.
func checkEPayGateway(gateway *string) error {
	*gateway = strings.TrimRight(strings.TrimSuffix(*gateway, "submit.php"), "/")
	parsed, err := url.Parse(*gateway)
	if err != nil || (parsed.Scheme != "http" && parsed.Scheme != "https") || parsed.Host == "" || parsed.User != nil || strings.ContainsAny(*gateway, "?#") {
		return fault.Invalid("gateway_url", "Enter the gateway's address, such as https://pay.example.com.")
	}
	return nil
}
