package billing

import (
	"context"
	"slices"
	"strconv"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/db"
)

// These stand in for a method's id where a buyer chooses how to pay. Neither has a row.
const (
	FromBalance  int64 = 0
	TestMethodID int64 = -1
)

var testMethod = Method{ID: TestMethodID, Name: "Test", Kind: Test, Enabled: true, Currency: money.USD, Rate: money.Dollar}

// Method is a way to pay.
type Method struct {
	ID      int64  `json:"id"`
	Name    string `json:"name"`
	Kind    Kind   `json:"kind"`
	Enabled bool   `json:"enabled"`
	// Archived marks a method that was deleted while it had orders. It is not enabled, and still takes their notices.
	Archived bool           `json:"archived"`
	Currency money.Currency `json:"currency"`
	// Rate is millionths of the currency for one dollar.
	Rate money.Micros `json:"rate_micros" gorm:"column:rate_micros"`
	// The next five are the gateway's settings.
	GatewayURL    string        `json:"gateway_url"`
	MerchantID    string        `json:"merchant_id"`
	PayType       string        `json:"pay_type"`
	Secret        secret.Sealed `json:"-"`
	WebhookSecret secret.Sealed `json:"-"`
	Instructions  string        `json:"instructions"`
	Version       int64         `json:"version"`
	CreatedAt     time.Time     `json:"created_at"`
}

// TableName names the table for GORM.
func (Method) TableName() string { return "payment_methods" }

// Stored gives one of the gateway's settings as it is stored, so a secret is sealed.
func (m Method) Stored(setting gateway.Setting) string {
	return map[gateway.Setting]string{
		gateway.URL:           m.GatewayURL,
		gateway.MerchantID:    m.MerchantID,
		gateway.PayType:       m.PayType,
		gateway.Secret:        string(m.Secret),
		gateway.WebhookSecret: string(m.WebhookSecret),
	}[setting]
}

// IsReady reports a method whose payments can be confirmed.
func (m Method) IsReady() bool {
	service, found := m.Gateway()
	return !found || m.Stored(service.Info().Notices.SignedWith) != ""
}

// NoticePath is where the method's gateway sends its notices.
func (m Method) NoticePath() string { return NoticeRoute(m.Kind) + strconv.FormatInt(m.ID, 10) }

func (s *Store) settingsOf(method Method) (gateway.Settings, error) {
	key, err := s.needs.Box.Open(method.Secret)
	if err != nil {
		return gateway.Settings{}, err
	}
	webhookKey, err := s.needs.Box.Open(method.WebhookSecret)
	if err != nil {
		return gateway.Settings{}, err
	}
	return gateway.Settings{
		URL: method.GatewayURL, MerchantID: method.MerchantID, PayType: method.PayType,
		Secret: key, WebhookSecret: webhookKey,
	}, nil
}

// Methods reads a page of methods.
func (s *Store) Methods(ctx context.Context, search string, paging db.Paging) (db.Page[Method], error) {
	query := db.Search(s.db.Read(ctx), search, "name", "kind", "currency")
	return db.List(query, paging, func(method Method) int64 { return method.ID })
}

// Offered lists the methods that a buyer may choose.
func (s *Store) Offered(ctx context.Context) ([]Method, error) { return s.offered(s.db.Read(ctx)) }

func (s *Store) offered(query *gorm.DB) ([]Method, error) {
	enabled, err := db.All[Method](query.Where("enabled = ?", true).Order("id"))
	if err != nil {
		return nil, err
	}
	offered := slices.DeleteFunc(enabled, func(method Method) bool { return !method.IsReady() })
	if s.needs.InTestMode() {
		offered = append(offered, testMethod)
	}
	return offered, nil
}

// Method reads a method.
func (s *Store) Method(ctx context.Context, id int64) (Method, error) {
	return db.ByID[Method](s.db.Read(ctx), id)
}
