package plan

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
)

// These stand in for the id of the order that paid for a term.
const (
	// NoOrder marks a purchase from the balance.
	NoOrder int64 = 0
	// UnknownOrder marks a term from before terms named their orders.
	UnknownOrder int64 = -1
)

// Payment is what a term cost, and whose balance gets back what is unused of it. The zero value is a gift.
type Payment struct {
	PayerID int64
	Amount  money.Micros
	OrderID int64
}

// Ending says why a subscription, and the paid terms that it had left, ended early.
type Ending string

// The endings.
const (
	NotEnded      Ending = ""
	PlanChanged   Ending = "plan_changed"
	Restarted     Ending = "restarted"
	PlanDeleted   Ending = "plan_deleted"
	HolderDeleted Ending = "holder_deleted"
	Cancelled     Ending = "cancelled"
	// Unrecorded is an ending from before terms kept theirs, so what it credited is not known.
	Unrecorded Ending = "unrecorded"
)

// PaidTerm is a stretch of a subscription that somebody paid for. It outlives both.
type PaidTerm struct {
	ID             int64        `json:"id"`
	SubscriptionID int64        `json:"subscription_id"`
	PlanID         int64        `json:"-"`
	PayerID        int64        `json:"payer_id"`
	OrderID        int64        `json:"-"`
	Price          money.Micros `json:"usd_micros" gorm:"column:usd_micros"`
	StartsAt       time.Time    `json:"starts_at"`
	// EndsAt is the end that was bought. KeptUntil is before it once an edit or a refund has removed days.
	EndsAt    time.Time `json:"-"`
	KeptUntil time.Time `json:"ends_at"`
	// Limits are the plan's at the purchase.
	Limits Limits `json:"-" gorm:"serializer:json"`
	// TrafficBefore is the traffic in the hour of the start that came before it.
	TrafficBefore []Traffic `json:"-" gorm:"serializer:json"`
	// EarlierStays has, by user, what a team's members had used of it when they left.
	EarlierStays map[int64]earlierStay `json:"-" gorm:"serializer:json"`
	// Refunded is the part of the price that went back through the payment service.
	Refunded money.Micros `json:"refunded_usd_micros" gorm:"column:refunded_usd_micros"`
	// What was unused at an early end is either Credited to the payer's balance or Forfeited.
	Credited  money.Micros   `json:"credited_usd_micros" gorm:"column:credited_usd_micros"`
	Forfeited money.Micros   `json:"forfeited_usd_micros" gorm:"column:forfeited_usd_micros"`
	Ending    Ending         `json:"ending"`
	EndedAt   ledger.Instant `json:"-"`

	// PayerName is empty once the payer has been deleted.
	PayerName string `json:"payer_name" gorm:"->"`
}

// TableName names the table for GORM.
func (PaidTerm) TableName() string { return "subscription_payments" }

// IsOpen reports a term that has days left.
func (t PaidTerm) IsOpen(now time.Time) bool {
	return t.Ending == NotEnded && t.KeptUntil.After(now) && t.KeptUntil.After(t.StartsAt)
}

// PayerIsGone reports a term whose payer has been deleted, so that nobody can be credited for it.
func (t PaidTerm) PayerIsGone() bool { return t.PayerName == "" }

func (t PaidTerm) seconds() int64 { return t.EndsAt.Unix() - t.StartsAt.Unix() }

func paidTerms(query *gorm.DB) *gorm.DB {
	const payerName = "COALESCE((SELECT username FROM users WHERE users.id = payer_id), '')"
	return query.Select("subscription_payments.*, " + payerName + " AS payer_name")
}

// openTerms reads a subscription's paid terms that have days left, in their order.
func openTerms(query *gorm.DB, subscriptionID int64, now time.Time) ([]PaidTerm, error) {
	open := paidTerms(query).Where("subscription_id = ? AND ending = ?", subscriptionID, NotEnded).
		Where("kept_until > ? AND kept_until > starts_at", now)
	return db.All[PaidTerm](open.Order("starts_at, id"))
}

// PaidTerms reads a page of a subscription's paid terms.
func (s *Store) PaidTerms(ctx context.Context, subscriptionID int64, paging db.Paging) (db.Page[PaidTerm], error) {
	query := s.db.Read(ctx)
	if _, err := db.ByID[Subscription](query, subscriptionID); err != nil {
		return db.Page[PaidTerm]{}, err
	}
	terms := paidTerms(query).Where("subscription_id = ?", subscriptionID)
	return db.List(terms, paging, func(term PaidTerm) int64 { return term.ID })
}
