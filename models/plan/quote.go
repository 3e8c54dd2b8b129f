package plan

import (
	"context"
	"fmt"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
)

// Step is what GiveIn does for a subject.
type Step string

// The steps.
const (
	StepSubscribe Step = "subscribe"
	StepRenew     Step = "renew"
	StepRestart   Step = "restart"
	StepChange    Step = "change"
)

// Quote says beforehand what buying a plan would do.
type Quote struct {
	Step Step
	Plan Plan
	// Current is the live subscription, if there is one.
	Current   *Subscription
	ExpiresAt time.Time
	// Credits go back to whoever paid for the terms that a change or a restart ends.
	Credits Credits
	// Narrowings are where a user would have less than a team gives them.
	Narrowings []Narrowing
	// CanTry reports that the subject could start a trial instead.
	CanTry bool
	// NotBefore is set for a free plan that the subject left, and cannot change back to yet.
	NotBefore time.Time

	at time.Time
}

// AddsNothing reports a free plan that is held a term ahead already.
func (q Quote) AddsNothing() bool {
	return q.Step == StepRenew && !q.ExpiresAt.After(q.Current.ExpiresAt)
}

// Replaces reports a purchase that would end what is left of the live subscription.
func (q Quote) Replaces() bool { return q.Step == StepChange || q.Step == StepRestart }

// GivenTime is how much of the subscription that would be replaced was not paid for here.
func (q Quote) GivenTime() time.Duration {
	given := q.Current.ExpiresAt.Sub(q.at)
	for _, credit := range q.Credits {
		given -= credit.Term.KeptUntil.Sub(clock.Later(q.at, credit.Term.StartsAt))
	}
	return given
}

// Fingerprint changes whenever a purchase would do something other than the quote said, so a double click buys once.
// It leaves out what calls and traffic take off the credit, or a busy user could never buy.
func (q Quote) Fingerprint() string {
	var current Subscription
	if q.Current != nil {
		current = *q.Current
	}
	var daysLeft money.Micros
	for _, credit := range q.Credits {
		daysLeft += credit.Term.priceOfDaysLeft(q.at)
	}
	return fmt.Sprintf("%d.%d.%d.%d.%d", q.Plan.Version, current.ID, current.Version, daysLeft, len(q.Narrowings))
}

// EndAfterBuying gives the end that buying the plan again puts in the place of another.
// A free plan is only filled up to one term from now, or it could be hoarded before it gets a price.
func (p Plan) EndAfterBuying(end, now time.Time) time.Time {
	if p.Price == 0 {
		return clock.Later(end, now.AddDate(0, 0, p.TermDays))
	}
	return clock.Later(end, now).AddDate(0, 0, p.TermDays)
}

// Quote says what buying a plan for a subject would do now.
func (s *Store) Quote(ctx context.Context, subject access.Subject, planID int64) (Quote, error) {
	return s.QuoteAt(s.db.Read(ctx), subject, planID, s.db.Now())
}

// QuoteAt is Quote on the caller's query or transaction.
func (s *Store) QuoteAt(query *gorm.DB, subject access.Subject, planID int64, now time.Time) (Quote, error) {
	plan, err := db.ByID[Plan](query, planID)
	if err != nil {
		return Quote{}, err
	}
	current, err := LiveAt(query, subject, now)
	if err != nil {
		return Quote{}, err
	}
	quote := Quote{Plan: plan, Current: current, ExpiresAt: plan.EndAfterBuying(now, now), at: now}
	switch {
	case current == nil:
		quote.Step = StepSubscribe
		quote.CanTry, err = canTry(query, subject, plan)
	case current.IsFor(planID):
		quote.Step = StepRenew
		quote.ExpiresAt = plan.EndAfterBuying(current.ExpiresAt, now)
	default:
		quote.Step = StepChange
		quote.Credits, err = s.creditsAt(query, *current, now)
		if err != nil {
			return Quote{}, err
		}
		quote.NotBefore, err = freeAgainAt(query, subject, plan, now)
	}
	if err != nil {
		return Quote{}, err
	}
	if !subject.IsTeam() {
		quote.Narrowings, err = narrowings(query, subject.SubjectID, plan, now)
	}
	return quote, err
}

func canTry(query *gorm.DB, subject access.Subject, plan Plan) (bool, error) {
	err := checkTrial(query, subject, plan)
	if fault.From(err) != nil {
		return false, nil
	}
	return err == nil, err
}

func checkTrial(query *gorm.DB, subject access.Subject, plan Plan) error {
	if plan.TrialDays == 0 {
		return fault.Invalid("trial", "%s has no trial.", plan.Name)
	}
	tried, err := db.Count[Subscription](subject.Rows(query).Where("plan_id = ? AND began_as_trial = ?", plan.ID, true))
	if err != nil {
		return err
	}
	if tried > 0 {
		return fault.Conflict("The trial of %s has been used already.", plan.Name).At("trial")
	}
	return nil
}
