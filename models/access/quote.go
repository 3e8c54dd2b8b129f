package access

import (
	"context"
	"math/big"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
)

const daySeconds = 24 * 60 * 60

// Payment is what a term cost, and whose balance gets back its unused days. The zero value is a gift.
type Payment struct {
	PayerID int64
	Amount  money.Micros
}

type subscriptionPayment struct {
	ID, SubscriptionID, PayerID int64
	Amount                      money.Micros `gorm:"column:usd_micros"`
	StartsAt, EndsAt            time.Time
}

func (p Payment) record(tx *db.Tx, subscription Subscription, start time.Time) error {
	if p.Amount <= 0 || !subscription.ExpiresAt.After(start) {
		return nil
	}
	return tx.Create(&subscriptionPayment{
		SubscriptionID: subscription.ID, PayerID: p.PayerID, Amount: p.Amount, StartsAt: start, EndsAt: subscription.ExpiresAt,
	}).Error
}

// unused gives each payment's share for the whole days that are left of it.
func unused(query *gorm.DB, subscription Subscription, now time.Time) ([]Payment, error) {
	rows, err := db.All[subscriptionPayment](query.Where("subscription_id = ? AND ends_at > ?", subscription.ID, now).Order("id"))
	var shares []Payment
	for _, row := range rows {
		left := min(row.EndsAt.Unix(), subscription.ExpiresAt.Unix()) - laterOf(now, row.StartsAt).Unix()
		if left -= left % daySeconds; left > 0 {
			share := new(big.Int).Mul(big.NewInt(int64(row.Amount)), big.NewInt(left))
			share.Quo(share, big.NewInt(row.EndsAt.Unix()-row.StartsAt.Unix()))
			shares = append(shares, Payment{PayerID: row.PayerID, Amount: money.Micros(share.Int64())})
		}
	}
	return shares, err
}

func endWithCredit(tx *db.Tx, subscription Subscription) error {
	shares, err := unused(tx.DB, subscription, tx.Now)
	if err != nil {
		return err
	}
	for _, share := range shares {
		if _, err := ledger.Credit(tx, ledger.BalanceChange{UserID: share.PayerID, Amount: share.Amount, Kind: ledger.KindRefund, Note: subscription.PlanName}); err != nil {
			return err
		}
	}
	return subscription.cancel(tx)
}

// Step is what Give does for a subject.
type Step string

// The steps.
const (
	StepSubscribe Step = "subscribe"
	StepRenew     Step = "renew"
	StepChange    Step = "change"
)

// Quote says beforehand what Give would do.
type Quote struct {
	Step Step
	Plan Plan
	// Current is the live subscription, if there is one.
	Current   *Subscription
	ExpiresAt time.Time
	// Credits go back to whoever paid for the current plan, and Credit is their sum.
	Credits []Payment
	Credit  money.Micros
	// CanTry reports that the subject could start a trial instead.
	CanTry bool
}

// Quote says what giving a subject a plan would do now.
func (s *Store) Quote(ctx context.Context, subject Subject, planID int64) (Quote, error) {
	return QuoteAt(s.db.Read(ctx), subject, planID, s.db.Now())
}

// QuoteAt is Quote on the caller's query or transaction.
func QuoteAt(query *gorm.DB, subject Subject, planID int64, now time.Time) (Quote, error) {
	plan, err := db.ByID[Plan](query, planID)
	if err != nil {
		return Quote{}, err
	}
	quote := Quote{Step: StepSubscribe, Plan: plan, ExpiresAt: now.AddDate(0, 0, plan.TermDays)}
	if quote.Current, err = LiveAt(query, subject, now); err != nil {
		return quote, err
	}
	switch {
	case quote.Current == nil:
		err = checkTrial(query, subject, plan)
		quote.CanTry = err == nil
		if fault.From(err) != nil {
			err = nil
		}
	case quote.Current.IsFor(planID):
		quote.Step, quote.ExpiresAt = StepRenew, quote.Current.ExpiresAt.AddDate(0, 0, plan.TermDays)
	default:
		quote.Step = StepChange
		quote.Credits, err = unused(query, *quote.Current, now)
	}
	for _, share := range quote.Credits {
		quote.Credit += share.Amount
	}
	return quote, err
}

func checkTrial(query *gorm.DB, subject Subject, plan Plan) error {
	if plan.TrialDays == 0 {
		return fault.Invalid("trial", "%s has no trial.", plan.Name)
	}
	tried, err := db.Count[Subscription](subject.rows(query).Where("plan_id = ? AND began_as_trial = ?", plan.ID, true))
	if err == nil && tried > 0 {
		return fault.Conflict("The trial of %s has been used already.", plan.Name).At("trial")
	}
	return err
}
