package plan

import (
	"time"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/models/db"
)

func (s *Store) settleTerms(tx *db.Tx, c change) error {
	switch {
	case c.ending != NotEnded:
		return s.endTerms(tx, c.before, c.ending, c.withhold)
	case c.restart:
		if err := s.endTerms(tx, c.before, Restarted, false); err != nil {
			return err
		}
		return s.addTerm(tx, c.after, tx.Now, c.payment)
	case c.after.ExpiresAt.Before(c.before.ExpiresAt):
		return removeDaysAfter(tx, c.after.ID, c.after.ExpiresAt)
	case c.payment.Amount > 0:
		return s.addTerm(tx, c.after, clock.Later(tx.Now, c.before.ExpiresAt), c.payment)
	default:
		return nil
	}
}

// removeDaysAfter cuts paid terms at a new end for good, so that a later extension is a gift.
func removeDaysAfter(tx *db.Tx, subscriptionID int64, end time.Time) error {
	terms, err := openTerms(tx.DB, subscriptionID, end)
	if err != nil {
		return err
	}
	for _, term := range terms {
		term.KeptUntil = clock.Later(term.StartsAt, end)
		if err := tx.Store(&term); err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) addTerm(tx *db.Tx, subscription Subscription, start time.Time, payment Payment) error {
	plan, err := subscription.readPlan(tx.DB)
	if err != nil {
		return err
	}
	term := PaidTerm{
		SubscriptionID: subscription.ID, PlanID: plan.ID,
		PayerID: payment.PayerID, OrderID: payment.OrderID, Price: payment.Amount,
		StartsAt: start, EndsAt: subscription.ExpiresAt, KeptUntil: subscription.ExpiresAt, Limits: plan.Limits,
	}
	term.TrafficBefore, err = s.trafficBefore(tx, subscription.Subject, term)
	if err != nil {
		return err
	}
	return tx.Create(&term).Error
}
