package plan

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
)

// Renewal asks for one more term.
type Renewal struct {
	// ExpiresAt replaces the end that the plan's term would give. A later end than this is kept.
	ExpiresAt *time.Time `json:"expires_at"`
	Version   *int64     `json:"version"`
	Payment   Payment    `json:"-"`
	ByCode    bool       `json:"-"`
}

// Renew adds a term from the later of now and the old end, and turns a trial into a subscription.
func (s *Store) Renew(ctx context.Context, id int64, renewal Renewal) (Subscription, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Subscription, error) { return s.RenewIn(tx, id, renewal) })
}

// RenewIn is Renew in the caller's transaction.
func (s *Store) RenewIn(tx *db.Tx, id int64, renewal Renewal) (Subscription, error) {
	subscription, plan, err := lockMovable(tx, id, renewal.Version)
	if err != nil {
		return Subscription{}, err
	}
	if err := when.CheckFuture("expires_at", renewal.ExpiresAt, tx.Now); err != nil {
		return Subscription{}, err
	}
	c := renewalOf("subscription.renew", subscription, plan, renewal.Payment)
	c.byCode = renewal.ByCode
	c.renewedDays = plan.TermDays
	c.after.ExpiresAt = clock.Later(tx.Now, subscription.ExpiresAt).AddDate(0, 0, plan.TermDays)
	if renewal.ExpiresAt != nil {
		c.after.ExpiresAt = clock.Later(db.Time(*renewal.ExpiresAt), subscription.ExpiresAt)
	}
	return s.settle(tx, c)
}

// renewalOf is the change that any further term makes, but for its end.
func renewalOf(action string, subscription Subscription, plan Plan, payment Payment) change {
	c := changeOf(action, subscription)
	c.payment = payment
	c.after.Trial = false
	c.after.CancelAtEnd = false
	// Whoever pays a price has seen it.
	if subscription.AutoRenew && subscription.RenewPayerID == payment.PayerID {
		c.after.AutoRenewal = renewalAtTodaysPrice(plan, payment.PayerID)
	}
	return c
}

// Edit is root's change to a subscription or a trial. It is the only thing that shortens one.
type Edit struct {
	ExpiresAt *time.Time `json:"expires_at"`
	AutoRenew *bool      `json:"auto_renew"`
	Version   *int64     `json:"version"`
}

// Edit moves a subscription's end, or switches its renewal from the balance.
func (s *Store) Edit(ctx context.Context, id int64, edit Edit) (Subscription, error) {
	if edit.ExpiresAt == nil && edit.AutoRenew == nil {
		return Subscription{}, fault.Invalid("expires_at", "This is required.")
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (Subscription, error) {
		subscription, plan, err := lockMovable(tx, id, edit.Version)
		if err != nil {
			return Subscription{}, err
		}
		c := changeOf("subscription.update", subscription)
		if edit.ExpiresAt != nil {
			c.after.ExpiresAt = db.Time(*edit.ExpiresAt)
		}
		if edit.AutoRenew != nil {
			if err := c.after.switchRenewalAsRoot(tx, plan, *edit.AutoRenew); err != nil {
				return Subscription{}, err
			}
		}
		return s.settle(tx, c)
	})
}

func lockSubscription(tx *db.Tx, id int64, version *int64) (Subscription, error) {
	if err := Lock(tx); err != nil {
		return Subscription{}, err
	}
	subscription, err := db.ByID[Subscription](tx.DB, id)
	if err != nil {
		return Subscription{}, err
	}
	return subscription, db.CheckVersion(subscription.Version, version)
}

// lockMovable reads a subscription whose end can still move, live or lapsed, with its plan.
func lockMovable(tx *db.Tx, id int64, version *int64) (Subscription, Plan, error) {
	subscription, err := lockSubscription(tx, id, version)
	if err != nil {
		return Subscription{}, Plan{}, err
	}
	if subscription.Status == access.Cancelled || subscription.PlanID == nil {
		return Subscription{}, Plan{}, fault.Conflict("This subscription was cancelled, or its plan deleted. Start a new one.")
	}
	if err := subscription.CheckSubject(tx.DB); err != nil {
		return Subscription{}, Plan{}, err
	}
	plan, err := subscription.readPlan(tx.DB)
	return subscription, plan, err
}
