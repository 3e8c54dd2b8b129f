package access

import (
	"cmp"
	"context"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

// Assignment asks for a term of a plan.
type Assignment struct {
	Subject
	PlanID int64 `json:"plan_id"`
	// ExpiresAt replaces the end that the plan's term would give.
	ExpiresAt *time.Time `json:"expires_at"`
	Trial     bool       `json:"trial"`
	Payment   Payment    `json:"-"`
}

// Subscribe starts a subscription, or a trial.
func (s *Store) Subscribe(ctx context.Context, assignment Assignment) (Subscription, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Subscription, error) { return Subscribe(tx, assignment) })
}

// Subscribe starts a subscription or a trial, with its entitlements. A subject that has a live one is refused.
func Subscribe(tx *db.Tx, a Assignment) (Subscription, error) {
	plan, err := a.check(tx)
	if err != nil {
		return Subscription{}, err
	}
	days, refusal := plan.TermDays, checkTakesSubscribers(plan)
	if a.Trial {
		days, refusal = plan.TrialDays, cmp.Or(refusal, checkTrial(tx.DB, a.Subject, plan))
	}
	if refusal != nil {
		return Subscription{}, refusal
	}
	subscription := Subscription{
		Subject: a.Subject, PlanID: &plan.ID, PlanName: plan.Name, Trial: a.Trial, BeganAsTrial: a.Trial, StartsAt: tx.Now, Version: 1,
	}
	if err := subscription.runUntil(tx, *cmp.Or(db.OptionalTime(a.ExpiresAt), new(tx.Now.AddDate(0, 0, days)))); err != nil {
		return subscription, err
	}
	if err := tx.Create(&subscription).Error; err != nil {
		return subscription, err
	}
	var entitlements []Entitlement
	for _, resource := range plan.Template.Resources() {
		entitlements = append(entitlements, subscription.entitlement(resource, tx.Now))
	}
	return subscription, run(
		func() error { return db.Insert(tx, entitlements) },
		func() error { return a.Payment.record(tx, subscription, tx.Now) },
		func() error { return cover(tx, plan, subscription.Subject) },
		func() error { return audit.Record(tx, "subscription.create", subscription.ID, nil, subscription) },
	)
}

// Give gives a subject one more term of a plan, as QuoteAt foretells: it subscribes, renews, or changes plan and credits the unused paid days.
func Give(tx *db.Tx, a Assignment) (Subscription, error) {
	if _, err := a.check(tx); err != nil {
		return Subscription{}, err
	}
	live, err := LiveAt(tx.DB, a.Subject, tx.Now)
	if err != nil {
		return Subscription{}, err
	}
	if live != nil && !a.Trial {
		if live.IsFor(a.PlanID) {
			return Renew(tx, live.ID, Renewal{ExpiresAt: a.ExpiresAt, Payment: a.Payment})
		}
		if err := endWithCredit(tx, *live); err != nil {
			return Subscription{}, err
		}
	}
	return Subscribe(tx, a)
}

// GiveToAll is Give for many subjects, all or none.
func (s *Store) GiveToAll(ctx context.Context, subjects []Subject, assignment Assignment) error {
	if len(subjects) > MaxSubjects {
		return fault.Invalid("", "Name at most %d at a time.", MaxSubjects)
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		given := map[Subject]bool{}
		for _, assignment.Subject = range subjects {
			if given[assignment.Subject] {
				continue
			}
			given[assignment.Subject] = true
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
			return old, err
		}
		if old.IsFor(planID) {
			return old, fault.Invalid("plan_id", "The subscription is on this plan already.")
		}
		return Give(tx, Assignment{Subject: old.Subject, PlanID: planID})
	})
}

func (a *Assignment) check(tx *db.Tx) (Plan, error) {
	if err := changelog.Begin(tx, a.reach()); err != nil {
		return Plan{}, err
	}
	plan, err := db.ByID[Plan](tx.DB, a.PlanID)
	return plan, cmp.Or(a.Subject.check(tx.DB), fault.Blame("plan_id", err))
}

// runUntil sets a subscription's end, and takes the subject's one live place for it unless that end is past.
func (s *Subscription) runUntil(tx *db.Tx, end time.Time) error {
	if err := when.Check("expires_at", &end); err != nil {
		return err
	}
	s.ExpiresAt, s.Status, s.Live = end, Expired, nil
	if !end.After(tx.Now) {
		return nil
	}
	s.Status, s.Live = Active, new(true)
	others, err := db.All[Subscription](s.rows(tx.DB).Where("status = ? AND id <> ?", Active, s.ID))
	if err != nil || len(others) == 0 {
		return err
	}
	if others[0].at(tx.Now).Status == Active {
		return fault.Conflict("There is a live subscription already, to %s. Renew it, change its plan or cancel it.", others[0].PlanName)
	}
	return others[0].end(tx, Expired)
}

func checkTakesSubscribers(plan Plan) error {
	if plan.Status != PlanActive {
		return fault.Conflict("%s is inactive, and takes no new subscribers.", plan.Name).At("plan_id")
	}
	return nil
}
