package plan

import (
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
)

// TermOfOrder finds the term that names an order, or gives nil.
func TermOfOrder(query *gorm.DB, orderID int64) (*PaidTerm, error) {
	return db.First[PaidTerm](paidTerms(query).Where("order_id = ?", orderID))
}

// TermsOfUnknownOrders lists, oldest first, a holder's terms of a payer and a price that name no order.
func TermsOfUnknownOrders(query *gorm.DB, holder access.Subject, payment Payment) ([]PaidTerm, error) {
	ofHolder := holder.Rows(query.Model(&Subscription{})).Select("id")
	alike := paidTerms(query).
		Where("order_id = ? AND payer_id = ? AND usd_micros = ?", UnknownOrder, payment.PayerID, payment.Amount).
		Where("subscription_id IN (?)", ofHolder)
	return db.All[PaidTerm](alike.Order("id"))
}

// TakeBack removes from a term, which was read under the lock, the days that some of its price had paid for.
// The subscription ends that much sooner, and no longer renews by itself. It gives what those days were still worth.
func (s *Store) TakeBack(tx *db.Tx, term PaidTerm, amount money.Micros) (money.Micros, error) {
	if !term.IsOpen(tx.Now) {
		return 0, tx.Store(&term)
	}
	subscription, err := db.ByID[Subscription](tx.DB, term.SubscriptionID)
	if err != nil {
		return 0, err
	}
	used, err := s.usageOf(tx.DB, subscription, term, tx.Now)
	if err != nil {
		return 0, err
	}
	shorter := term.without(amount, tx.Now)
	if err := tx.Store(&shorter); err != nil {
		return 0, err
	}
	removed := term.KeptUntil.Sub(shorter.KeptUntil)
	if err := s.moveTermsUp(tx, subscription, term.KeptUntil, removed); err != nil {
		return 0, err
	}
	c := changeOf("subscription.refund", subscription)
	c.after.ExpiresAt = subscription.ExpiresAt.Add(-removed)
	c.after.AutoRenewal = AutoRenewal{}
	c.removedUntil = term.KeptUntil
	if _, err := s.settle(tx, c); err != nil {
		return 0, err
	}
	worth := term.credit(used, tx.Now).Amount - shorter.credit(used, tx.Now).Amount
	return min(worth, amount), nil
}

// without gives the term less the time that an amount paid for, as far as that time is still to come.
func (t PaidTerm) without(amount money.Micros, now time.Time) PaidTerm {
	seconds := money.Micros(t.seconds()).Share(int64(amount), int64(t.Price))
	t.Refunded = min(t.Refunded+amount, t.Price)
	earliest := clock.Later(now, t.StartsAt)
	t.KeptUntil = clock.Later(earliest, t.KeptUntil.Add(-time.Duration(seconds)*time.Second))
	if t.Refunded == t.Price {
		t.KeptUntil = earliest
	}
	return t
}

// moveTermsUp closes the gap that removed time leaves before the terms that follow it.
func (s *Store) moveTermsUp(tx *db.Tx, subscription Subscription, from time.Time, by time.Duration) error {
	following, err := openTerms(tx.DB, subscription.ID, from)
	if err != nil {
		return err
	}
	for _, term := range following {
		term.StartsAt = term.StartsAt.Add(-by)
		term.EndsAt = term.EndsAt.Add(-by)
		term.KeptUntil = term.KeptUntil.Add(-by)
		term.TrafficBefore, err = s.trafficBefore(tx, subscription.Subject, term)
		if err != nil {
			return err
		}
		if err := tx.Store(&term); err != nil {
			return err
		}
	}
	return nil
}
