package plan

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/access"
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
	// ByCode honours a code, which is good for a plan that has been archived since.
	ByCode bool `json:"-"`
	// StartNow has a further term of the plan that is held start now, and not at the end.
	StartNow bool `json:"-"`
}

// begin takes the lock, checks the subject and reads the plan.
func (a *Assignment) begin(tx *db.Tx) (Plan, error) {
	if err := Lock(tx); err != nil {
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
	return db.Make(ctx, s.db, func(tx *db.Tx) (Subscription, error) { return s.SubscribeIn(tx, assignment) })
}

// SubscribeIn is Subscribe in the caller's transaction. A subject that has a live subscription is refused.
func (s *Store) SubscribeIn(tx *db.Tx, a Assignment) (Subscription, error) {
	plan, err := a.begin(tx)
	if err != nil {
		return Subscription{}, err
	}
	if plan.Status == Inactive {
		return Subscription{}, fault.Conflict("%s is inactive, and takes no new subscribers.", plan.Name).At("plan_id")
	}
	if plan.Status == Archived && !a.ByCode {
		return Subscription{}, plan.RefuseArchived()
	}
	end := tx.Now.AddDate(0, 0, plan.TermDays)
	if a.Trial {
		if err := checkTrial(tx.DB, a.Subject, plan); err != nil {
			return Subscription{}, err
		}
		end = tx.Now.AddDate(0, 0, plan.TrialDays)
	}
	if a.ExpiresAt != nil {
		end = db.Time(*a.ExpiresAt)
	}
	subscription := Subscription{
		Subject: a.Subject, PlanID: &plan.ID, PlanName: plan.Name,
		Trial: a.Trial, BeganAsTrial: a.Trial, StartsAt: tx.Now, ExpiresAt: end,
	}
	c := change{action: "subscription.create", after: subscription, payment: a.Payment, byCode: a.ByCode}
	// A gift or a code has no payer, and always brings a new allowance.
	if a.Payment.PayerID != 0 {
		c.unfinished, err = unfinishedFreeCycle(tx, a.Subject, plan)
		if err != nil {
			return Subscription{}, err
		}
	}
	return s.settle(tx, c)
}

// GiveIn gives a subject one more term of a plan, as QuoteAt foretells:
// it subscribes, renews, or restarts or changes plan and credits what is unused of the old terms.
func (s *Store) GiveIn(tx *db.Tx, a Assignment) (Subscription, error) {
	plan, err := a.begin(tx)
	if err != nil {
		return Subscription{}, err
	}
	if err := when.CheckFuture("expires_at", a.ExpiresAt, tx.Now); err != nil {
		return Subscription{}, err
	}
	live, err := LiveAt(tx.DB, a.Subject, tx.Now)
	if err != nil {
		return Subscription{}, err
	}
	if live == nil || a.Trial {
		return s.SubscribeIn(tx, a)
	}
	if live.IsFor(a.PlanID) && a.StartNow {
		return s.restart(tx, *live, plan, a.Payment)
	}
	if live.IsFor(a.PlanID) {
		return s.RenewIn(tx, live.ID, Renewal{ExpiresAt: a.ExpiresAt, Payment: a.Payment, ByCode: a.ByCode})
	}
	if err := s.end(tx, *live, PlanChanged); err != nil {
		return Subscription{}, err
	}
	return s.SubscribeIn(tx, a)
}

// GiveToAll is GiveIn for many subjects, all or none.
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
			if err := s.giveSparingCodes(tx, assignment); err != nil {
				return err
			}
		}
		return nil
	})
}

// giveSparingCodes refuses a gift that would take the place of a longer subscription from a code.
func (s *Store) giveSparingCodes(tx *db.Tx, a Assignment) error {
	if err := Lock(tx); err != nil {
		return err
	}
	before, err := LiveAt(withSubjectName(tx.DB), a.Subject, tx.Now)
	if err != nil {
		return err
	}
	after, err := s.GiveIn(tx, a)
	if err != nil {
		return err
	}
	if before != nil && before.HasCodeTimeAfter(after.ExpiresAt) {
		return fault.Conflict("%s has %s for longer, from a code, and would lose it. Leave them out, or change the plan on their subscription's page.",
			before.SubjectName, before.PlanName).At("plan_id")
	}
	return nil
}

// ChangePlan moves a live subscription to another plan, and gives the new one.
func (s *Store) ChangePlan(ctx context.Context, id, planID int64, version *int64) (Subscription, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Subscription, error) {
		old, err := lockLive(tx, id, version)
		if err != nil {
			return Subscription{}, err
		}
		if old.IsFor(planID) {
			return Subscription{}, fault.Invalid("plan_id", "The subscription is on this plan already.")
		}
		return s.GiveIn(tx, Assignment{Subject: old.Subject, PlanID: planID})
	})
}
