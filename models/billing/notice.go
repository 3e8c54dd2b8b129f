package billing

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/db"
)

const (
	maxOrderNumberLength = 40
	maxReferenceLength   = 255
	// strayNoticeLife is how long a notice is kept that is about no order.
	strayNoticeLife = 90 * 24 * time.Hour
)

// Outcome is what a notice did.
type Outcome string

// The outcomes.
const (
	Applied Outcome = "applied"
	// NoChange is news that was known already, or that moves no money.
	NoChange Outcome = "no_change"
	// SecondPayment is more money for an order that was paid. It has an order of its own.
	SecondPayment Outcome = "second_payment"
	AmountDiffers Outcome = "amount_differs"
	NoSuchOrder   Outcome = "no_order"
)

// Notice is a verified notice from a gateway. Repeats of it are only counted.
type Notice struct {
	ID          int64  `json:"id"`
	MethodID    int64  `json:"method_id"`
	OrderID     *int64 `json:"order_id"`
	Fingerprint string `json:"-"`
	gateway.Notice
	Outcome    Outcome   `json:"outcome"`
	Deliveries int       `json:"deliveries"`
	CreatedAt  time.Time `json:"created_at"`
}

// TableName names the table for GORM.
func (Notice) TableName() string { return "payment_notices" }

func newNotice(methodID int64, read gateway.Notice) Notice {
	read.News = cmp.Or(read.News, gateway.Paid)
	read.OrderNumber = check.Clip(read.OrderNumber, maxOrderNumberLength)
	read.Reference = check.Clip(read.Reference, maxReferenceLength)
	read.PaymentID = check.Clip(read.PaymentID, maxReferenceLength)
	read.Currency = money.Currency(check.Clip(string(read.Currency), len("USD")))
	content := fmt.Sprintf("%s %q %q %d %s", read.News, read.OrderNumber, read.Reference, read.Amount, read.Currency)
	content += read.EventID
	return Notice{MethodID: methodID, Fingerprint: secret.Hash(content), Notice: read, Deliveries: 1}
}

// Notices reads a page of a method's notices.
func (s *Store) Notices(ctx context.Context, methodID int64, paging db.Paging) (db.Page[Notice], error) {
	query := s.db.Read(ctx).Where("method_id = ?", methodID)
	return db.List(query, paging, func(notice Notice) int64 { return notice.ID })
}

// PruneNotices deletes old notices that are about no order, such as those of a Stripe account's other products.
func (s *Store) PruneNotices(ctx context.Context) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		return tx.Where("order_id IS NULL AND created_at < ?", tx.Now.Add(-strayNoticeLife)).Delete(&Notice{}).Error
	})
}
