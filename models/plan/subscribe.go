package plan

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

// Assignment asks for a term of a plan.
type Assignment struct {
	access.Subject
	PlanID int64 `json:"plan_id"`
	// ExpiresAt replaces the end that the plan's term would give.
	ExpiresAt *time.Time `json:"expires_at"`
	Trial     bool       `json:"trial"`
	Payment   Payment    `json:"-"`
}

// begin takes the lock, checks the subject and reads the plan.
func (a *Assignment) begin(tx *db.Tx) (Plan, error) {
	if err := changelog.Begin(tx, a.Reach()); err != nil {
		return Plan{}, err
	}
	if err := a.CheckSubject(tx.DB); err != nil {
		return Plan{}, err
	}
	plan, err := db.ByID[Plan](tx.DB, a.PlanID)
	return plan, fault.Blame("plan_id", err)
}

// Subscribe starts a subscription, or a trial.
func (s *Store) Subscribe(ctx context.Context, assignment Assignment) (Subscription, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Subscription, error) { return Subscribe(tx, assignment) })
}

// Subscribe starts a subscription or a trial, with its entitlements. A subject that has a live one is refused.
func Subscribe(tx *db.Tx, a Assignment) (Subscription, error) {
	plan, err := a.begin(tx)
	if err != nil {
		return Subscription{}, err
	}
	if plan.Status != Active {
		return Subscription{}, fault.Conflict("%s is inactive, and takes no new subscribers.", plan.Name).At("plan_id")
	}
	days := plan.TermDays
	if a.Trial {
		if err := checkTrial(tx.DB, a.Subject, plan); err != nil {
			return Subscription{}, err
		}
		days = plan.TrialDays
	}
	subscription := Subscription{
		Subject: a.Subject, PlanID: &plan.ID, PlanName: plan.Name,
		Trial: a.Trial, BeganAsTrial: a.Trial, StartsAt: tx.Now, Version: 1,
	}
	if err := subscription.runUntil(tx, endOfTerm(tx.Now, days, a.ExpiresAt)); err != nil {
		return Subscription{}, err
	}
	err = subscription.insert(tx, plan, a.Payment)
	return subscription, err
}

func (s *Subscription) insert(tx *db.Tx, plan Plan, payment Payment) error {
	if err := tx.Create(s).Error; err != nil {
		return err
	}
	var entitlements []access.Entitlement
	for _, resource := range plan.Template.Resources() {
		entitlements = append(entitlements, s.entitlement(resource, tx.Now))
	}
	if err := access.Add(tx, entitlements); err != nil {
		return err
	}
	if err := payment.record(tx, *s, tx.Now); err != nil {
		return err
	}
	if err := cover(tx, plan, *s); err != nil {
		return err
	}
	return audit.Record(tx, "subscription.create", s.ID, nil, s)
}

// Give gives a subject one more term of a plan, as QuoteAt foretells:
// it subscribes, renews, or changes plan and credits the unused paid days.
func Give(tx *db.Tx, a Assignment) (Subscription, error) {
	if _, err := a.begin(tx); err != nil {
		return Subscription{}, err
	}
	live, err := LiveAt(tx.DB, a.Subject, tx.Now)
	if err != nil {
		return Subscription{}, err
	}
	if live == nil || a.Trial {
		return Subscribe(tx, a)
	}
	if live.IsFor(a.PlanID) {
		return renew(tx, live.ID, Renewal{ExpiresAt: a.ExpiresAt, Payment: a.Payment})
	}
	if err := endWithCredit(tx, *live); err != nil {
		return Subscription{}, err
	}
	return Subscribe(tx, a)
}

// GiveToAll is Give for many subjects, all or none.
func (s *Store) GiveToAll(ctx context.Context, subjects []access.Subject, assignment Assignment) error {
	if len(subjects) > access.MaxSubjects {
		return fault.Invalid("", "Name at most %d at a time.", access.MaxSubjects)
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		given := map[access.Subject]bool{}
		for _, subject := range subjects {
			if given[subject] {
				continue
			}
			given[subject] = true
			assignment.Subject = subject
			if _, err := Give(tx, assignment); err != nil {
				return err
			}
		}
		return nil
	})
}

// ChangePlan moves a live subscription to another plan, and gives the new one.
func (s *Store) ChangePlan(ctx context.Context, id, planID int64, version *int64) (Subscription, error) {
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Subscription, error) {
		old, err := readLive(tx, id, version)
		if err != nil {
			return Subscription{}, err
		}
		if old.IsFor(planID) {
			return Subscription{}, fault.Invalid("plan_id", "The subscription is on this plan already.")
		}
		return Give(tx, Assignment{Subject: old.Subject, PlanID: planID})
	})
}
