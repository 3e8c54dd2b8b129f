package plan

import (
	"math/big"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
)

// Payment is what a term cost, and whose balance gets back its unused days. The zero value is a gift.
type Payment struct {
	PayerID int64
	Amount  money.Micros
}

// paidTerm is a stretch of a subscription that somebody paid for.
type paidTerm struct {
	ID, SubscriptionID, PayerID int64
	Amount                      money.Micros `gorm:"column:usd_micros"`
	StartsAt, EndsAt            time.Time
}

func (paidTerm) TableName() string { return "subscription_payments" }

// record stores the payment as that of a subscription's term, from a start to its end.
func (p Payment) record(tx *db.Tx, subscription Subscription, start time.Time) error {
	if p.Amount <= 0 || !subscription.ExpiresAt.After(start) {
		return nil
	}
	term := paidTerm{
		SubscriptionID: subscription.ID, PayerID: p.PayerID, Amount: p.Amount,
		StartsAt: start, EndsAt: subscription.ExpiresAt,
	}
	return tx.Create(&term).Error
}

// unusedShares gives each payment's share for the whole days that are left of it.
func unusedShares(query *gorm.DB, subscription Subscription, now time.Time) ([]Payment, error) {
	terms, err := db.All[paidTerm](query.Where("subscription_id = ? AND ends_at > ?", subscription.ID, now).Order("id"))
	if err != nil {
		return nil, err
	}
	var shares []Payment
	for _, term := range terms {
		from := max(now.Unix(), term.StartsAt.Unix())
		to := min(term.EndsAt.Unix(), subscription.ExpiresAt.Unix())
		if days := (to - from) / ledger.DaySeconds; days > 0 {
			shares = append(shares, Payment{PayerID: term.PayerID, Amount: term.priceOf(days)})
		}
	}
	return shares, nil
}

func (t paidTerm) priceOf(days int64) money.Micros {
	share := new(big.Int).Mul(big.NewInt(int64(t.Amount)), big.NewInt(days*ledger.DaySeconds))
	share.Quo(share, big.NewInt(t.EndsAt.Unix()-t.StartsAt.Unix()))
	return money.Micros(share.Int64())
}

// endWithCredit cancels a subscription, and gives its unused paid days back.
func endWithCredit(tx *db.Tx, subscription Subscription) error {
	shares, err := unusedShares(tx.DB, subscription, tx.Now)
	if err != nil {
		return err
	}
	for _, share := range shares {
		refund := ledger.BalanceChange{
			UserID: share.PayerID, Amount: share.Amount, Kind: ledger.KindRefund, Note: subscription.PlanName,
		}
		if _, err := ledger.Credit(tx, refund); err != nil {
			return err
		}
	}
	return subscription.cancel(tx)
}
