package plan

import (
	"time"

	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

// Lock makes a transaction wait its turn to change any subscription. Take it before reading a quote.
func Lock(tx *db.Tx) error { return changelog.Lock(tx) }

// change is one start, extension, shortening or ending of a subscription.
type change struct {
	// action names it in the audit log.
	action string
	// before is the subscription as read under the lock, and is zero for a start. after has the new end.
	before, after Subscription
	// payment is what the added time cost, and byCode says that a code gave it.
	payment Payment
	byCode  bool
	// renewedDays is the plan's term if the change is a renewal.
	renewedDays int
	// removedUntil is where the days that a refund removes had ended. The terms after them move up.
	removedUntil time.Time
	// restart puts a term that starts now in the place of those that are open.
	restart bool
	// unfinished, if set, is the traffic cycle with which a start goes on.
	unfinished *cycle.Period
	// ending, if set, cancels the subscription. withhold then keeps what is unused from its payers.
	ending   Ending
	withhold bool
}

func changeOf(action string, subscription Subscription) change {
	return change{action: action, before: subscription, after: subscription}
}

func (c change) isStart() bool { return c.before.ID == 0 }

// begins reports a change that makes a subscription live, for the first time or after a lapse.
func (c change) begins(now time.Time) bool {
	return c.ending == NotEnded && c.after.ExpiresAt.After(now) && c.before.at(now).Status != access.Active
}

// settle makes a change, and settles who is owed what. Nothing else moves a subscription's end or cancels it.
func (s *Store) settle(tx *db.Tx, c change) (Subscription, error) {
	if err := changelog.Begin(tx, c.after.Reach()); err != nil {
		return Subscription{}, err
	}
	if err := c.store(tx); err != nil {
		return Subscription{}, err
	}
	if err := s.settleTerms(tx, c); err != nil {
		return Subscription{}, err
	}
	if err := s.settleTraffic(tx, c); err != nil {
		return Subscription{}, err
	}
	if err := c.settleAccess(tx); err != nil {
		return Subscription{}, err
	}
	if c.isStart() {
		return c.after, audit.Record(tx, c.action, c.after.ID, nil, c.after)
	}
	return c.after, audit.Record(tx, c.action, c.after.ID, c.before, c.after)
}

// store writes the subscription with the status that follows from the change.
func (c *change) store(tx *db.Tx) error {
	after := &c.after
	if err := when.Check("expires_at", &after.ExpiresAt); err != nil {
		return err
	}
	after.Version++
	after.RenewObstacle = NoObstacle
	after.TermStarts = c.termStartsAfter(tx.Now)
	if c.byCode {
		after.CodeUntil = new(after.ExpiresAt)
	}
	switch {
	case c.ending != NotEnded:
		after.stop(access.Cancelled)
	case !after.ExpiresAt.After(tx.Now):
		after.stop(access.Expired)
	case c.begins(tx.Now):
		if err := after.takeLivePlace(tx); err != nil {
			return err
		}
		c.noteResumption(tx.Now)
	}
	if c.isStart() {
		return tx.Create(after).Error
	}
	return tx.Store(after)
}

// noteResumption drops a consent to renew that had lapsed with the subscription, unless its payer is paying again.
func (c *change) noteResumption(now time.Time) {
	if c.isStart() {
		return
	}
	c.after.ResumedAt = &now
	if c.before.AutoRenew && c.before.RenewPayerID != c.payment.PayerID {
		c.after.AutoRenewal = AutoRenewal{}
	}
}

func (s *Subscription) stop(status access.Status) {
	s.Status = status
	s.Live = nil
	s.AutoRenewal = AutoRenewal{}
}

// takeLivePlace makes this the subject's one live subscription.
func (s *Subscription) takeLivePlace(tx *db.Tx) error {
	other, err := LiveAt(tx.DB, s.Subject, tx.Now)
	if err != nil {
		return err
	}
	if other != nil {
		return fault.Conflict(
			"There is a live subscription already, to %s. Renew it, change its plan or cancel it.", other.PlanName)
	}
	// One that has lapsed may still hold the place, or wait for its renewal.
	if err := storeLapsed(s.Rows(tx.DB), tx.Now); err != nil {
		return err
	}
	waiting := s.Rows(tx.Model(&Subscription{})).Where("auto_renew = ?", true)
	if err := waiting.Update("auto_renew", false).Error; err != nil {
		return err
	}
	s.Status = access.Active
	s.Live = new(true)
	return nil
}

// settleAccess keeps the entitlements in line. They keep their rows, so exclusions hold and what was revoked stays so.
func (c change) settleAccess(tx *db.Tx) error {
	after := c.after
	if c.ending != NotEnded {
		return access.RevokeWithSubscription(tx, after.ID)
	}
	if after.ExpiresAt.Equal(c.before.ExpiresAt) && after.Trial == c.before.Trial {
		return nil
	}
	if !c.isStart() {
		err := access.FollowSubscription(tx, after.ID, after.sourceType(), after.Status, after.ExpiresAt)
		if err != nil {
			return err
		}
	}
	plan, err := after.readPlan(tx.DB)
	if err != nil {
		return err
	}
	// A rollout reaches only live subscriptions, so one that comes back to life gets today's template.
	if c.before.at(tx.Now).Status != access.Active {
		if err := applyTemplate(tx, plan, after); err != nil {
			return err
		}
	}
	return cover(tx, plan, after)
}
