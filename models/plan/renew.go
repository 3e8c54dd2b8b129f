package plan

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

// Renewal asks for one more term.
type Renewal struct {
	// ExpiresAt replaces the end that the plan's term would give.
	ExpiresAt *time.Time `json:"expires_at"`
	Version   *int64     `json:"version"`
	Payment   Payment    `json:"-"`
}

// Renew adds a term to a subscription.
func (s *Store) Renew(ctx context.Context, id int64, renewal Renewal) (Subscription, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Subscription, error) { return renew(tx, id, renewal) })
}

// renew adds a term from the later of now and the old end, and turns a trial into a subscription.
func renew(tx *db.Tx, id int64, renewal Renewal) (Subscription, error) {
	return reschedule(tx, "subscription.renew", id, renewal.Version, func(subscription *Subscription, plan Plan) error {
		start := subscription.ExpiresAt
		if tx.Now.After(start) {
			start = tx.Now
		}
		subscription.Trial = false
		subscription.CancelAtEnd = false
		if err := subscription.runUntil(tx, endOfTerm(start, plan.TermDays, renewal.ExpiresAt)); err != nil {
			return err
		}
		return renewal.Payment.record(tx, *subscription, start)
	})
}

// SetEnd moves the end of a subscription or a trial.
func (s *Store) SetEnd(ctx context.Context, id int64, in Renewal) (Subscription, error) {
	if in.ExpiresAt == nil {
		return Subscription{}, fault.Invalid("expires_at", "This is required.")
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (Subscription, error) {
		return reschedule(tx, "subscription.update", id, in.Version, func(subscription *Subscription, _ Plan) error {
			return subscription.runUntil(tx, db.Time(*in.ExpiresAt))
		})
	})
}

// reschedule lets move change a subscription's end.
// The entitlements keep their rows, so exclusions hold and what was revoked stays so.
func reschedule(
	tx *db.Tx, action string, id int64, version *int64, move func(subscription *Subscription, plan Plan) error,
) (Subscription, error) {
	if err := changelog.Begin(tx); err != nil {
		return Subscription{}, err
	}
	return audit.Edit(tx, action, id, func(subscription *Subscription) error {
		if err := db.NextVersion(&subscription.Version, version); err != nil {
			return err
		}
		if subscription.Status == access.Cancelled || subscription.PlanID == nil {
			return fault.Conflict("This subscription was cancelled, or its plan deleted. Start a new one.")
		}
		plan, err := subscription.readPlan(tx.DB)
		if err != nil {
			return err
		}
		if err := subscription.CheckSubject(tx.DB); err != nil {
			return err
		}
		if err := changelog.Note(tx, subscription.Reach()); err != nil {
			return err
		}
		if err := move(subscription, plan); err != nil {
			return err
		}
		if err := cover(tx, plan, *subscription); err != nil {
			return err
		}
		return access.FollowSubscription(tx, id, subscription.sourceType(), subscription.Status, subscription.ExpiresAt)
	})
}

// endOfTerm gives the end that was asked for, or else the end of some days.
func endOfTerm(start time.Time, days int, asked *time.Time) time.Time {
	if asked != nil {
		return db.Time(*asked)
	}
	return start.AddDate(0, 0, days)
}

// runUntil sets a subscription's end, and takes the subject's one live place for it unless that end is past.
func (s *Subscription) runUntil(tx *db.Tx, end time.Time) error {
	if err := when.Check("expires_at", &end); err != nil {
		return err
	}
	s.ExpiresAt = end
	if !end.After(tx.Now) {
		s.Status = access.Expired
		s.Live = nil
		return nil
	}
	s.Status = access.Active
	s.Live = new(true)
	other, err := db.One[Subscription](s.Rows(tx.DB).Where("status = ? AND id <> ?", access.Active, s.ID))
	switch {
	case fault.Is(err, fault.CodeNotFound):
		return nil
	case err != nil:
		return err
	case other.at(tx.Now).Status == access.Active:
		return fault.Conflict(
			"There is a live subscription already, to %s. Renew it, change its plan or cancel it.", other.PlanName)
	default:
		// The other has lapsed, and Tidy has not stored that yet.
		return other.end(tx, access.Expired, access.Expired)
	}
}
