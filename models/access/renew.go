package access

import (
	"cmp"
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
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
	return db.Make(ctx, s.db, func(tx *db.Tx) (Subscription, error) { return Renew(tx, id, renewal) })
}

// Renew adds a term from the later of now and the old end, and turns a trial into a subscription.
// The entitlements keep their rows, so exclusions hold and what was revoked stays so.
func Renew(tx *db.Tx, id int64, renewal Renewal) (Subscription, error) {
	return reschedule(tx, "subscription.renew", id, renewal.Version, func(s *Subscription, plan Plan) error {
		start := laterOf(tx.Now, s.ExpiresAt)
		s.Trial, s.CancelAtEnd = false, false
		if err := s.runUntil(tx, *cmp.Or(db.OptionalTime(renewal.ExpiresAt), new(start.AddDate(0, 0, plan.TermDays)))); err != nil {
			return err
		}
		return renewal.Payment.record(tx, *s, start)
	})
}

// SetEnd moves the end of a subscription or a trial.
func (s *Store) SetEnd(ctx context.Context, id int64, in Renewal) (Subscription, error) {
	if in.ExpiresAt == nil {
		return Subscription{}, fault.Invalid("expires_at", "This is required.")
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (Subscription, error) {
		return reschedule(tx, "subscription.update", id, in.Version, func(row *Subscription, _ Plan) error {
			return row.runUntil(tx, *db.OptionalTime(in.ExpiresAt))
		})
	})
}

func reschedule(tx *db.Tx, action string, id int64, version *int64, move func(s *Subscription, plan Plan) error) (Subscription, error) {
	if err := changelog.Begin(tx); err != nil {
		return Subscription{}, err
	}
	return audit.Edit(tx, action, id, func(s *Subscription) error {
		if err := db.NextVersion(&s.Version, version); err != nil {
			return err
		}
		if s.Status == Cancelled || s.PlanID == nil {
			return fault.Conflict("This subscription was cancelled, or its plan deleted. Start a new one.")
		}
		plan, err := db.ByID[Plan](tx.DB, *s.PlanID)
		if err != nil {
			return err
		}
		return run(
			func() error { return s.check(tx.DB) },
			func() error { return changelog.Note(tx, s.reach()) },
			func() error { return move(s, plan) },
			func() error { return cover(tx, plan, s.Subject) },
			func() error {
				return s.entitlements(tx).Where("status <> ?", Revoked).Updates(map[string]any{
					"status": s.Status, "expires_at": s.ExpiresAt, "source_type": s.sourceType(), "version": gorm.Expr("version + 1"),
				}).Error
			},
		)
	})
}

// Cancel is root's cancel, which holds at once.
func (s *Store) Cancel(ctx context.Context, id int64, version *int64) (Subscription, error) {
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Subscription, error) {
		subscription, err := readLive(tx, id, version)
		if err == nil {
			err = subscription.cancel(tx)
		}
		return subscription, err
	})
}

// CancelAtEnd is a user's cancel, which lets the paid term run out. A renewal takes it back.
func CancelAtEnd(tx *db.Tx, subject Subject) (Subscription, error) {
	if err := changelog.Begin(tx, subject.reach()); err != nil {
		return Subscription{}, err
	}
	live, err := LiveAt(tx.DB, subject, tx.Now)
	if live == nil {
		return Subscription{}, cmp.Or(err, errNotLive())
	}
	return audit.Edit(tx, "subscription.cancel_at_end", live.ID, func(s *Subscription) error {
		s.CancelAtEnd = true
		return db.NextVersion(&s.Version, nil)
	})
}

func readLive(tx *db.Tx, id int64, version *int64) (Subscription, error) {
	subscription, err := db.ByID[Subscription](tx.DB, id)
	switch {
	case err != nil:
		return subscription, err
	case version != nil && *version != subscription.Version:
		return subscription, fault.Stale()
	case subscription.at(tx.Now).Status != Active:
		return subscription, errNotLive()
	default:
		return subscription, nil
	}
}

func (s *Subscription) cancel(tx *db.Tx) error {
	before := *s
	if err := s.end(tx, Cancelled); err != nil {
		return err
	}
	return audit.Record(tx, "subscription.cancel", s.ID, before, s)
}

// end frees the subject's live place, and marks the entitlements to match.
func (s *Subscription) end(tx *db.Tx, status Status) error {
	s.Status, s.Live = status, nil
	if status == Cancelled {
		s.Version, status = s.Version+1, Revoked
	}
	if err := tx.Store(s); err != nil {
		return err
	}
	return setStatus(s.entitlements(tx).Where("status <> ?", Revoked), status)
}

func (s Subscription) entitlements(tx *db.Tx) *gorm.DB {
	return tx.Model(&Entitlement{}).Where("source_type IN ? AND source_id = ?", subscriptionSources, s.ID)
}

func errNotLive() error { return fault.Conflict("This subscription has ended already.") }

func laterOf(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
