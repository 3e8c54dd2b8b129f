package plan

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
)

// Step is what Give does for a subject.
type Step string

// The steps.
const (
	StepSubscribe Step = "subscribe"
	StepRenew     Step = "renew"
	StepChange    Step = "change"
)

// Quote says beforehand what Give would do.
type Quote struct {
	Step Step
	Plan Plan
	// Current is the live subscription, if there is one.
	Current   *Subscription
	ExpiresAt time.Time
	// Credits go back to whoever paid for the current plan, and Credit is their sum.
	Credits []Payment
	Credit  money.Micros
	// CanTry reports that the subject could start a trial instead.
	CanTry bool
}

// Quote says what giving a subject a plan would do now.
func (s *Store) Quote(ctx context.Context, subject access.Subject, planID int64) (Quote, error) {
	return QuoteAt(s.db.Read(ctx), subject, planID, s.db.Now())
}

// QuoteAt is Quote on the caller's query or transaction.
func QuoteAt(query *gorm.DB, subject access.Subject, planID int64, now time.Time) (Quote, error) {
	plan, err := db.ByID[Plan](query, planID)
	if err != nil {
		return Quote{}, err
	}
	current, err := LiveAt(query, subject, now)
	if err != nil {
		return Quote{}, err
	}
	quote := Quote{Plan: plan, Current: current, ExpiresAt: now.AddDate(0, 0, plan.TermDays)}
	switch {
	case current == nil:
		quote.Step = StepSubscribe
		quote.CanTry, err = canTry(query, subject, plan)
	case current.IsFor(planID):
		quote.Step = StepRenew
		quote.ExpiresAt = current.ExpiresAt.AddDate(0, 0, plan.TermDays)
	default:
		quote.Step = StepChange
		quote.Credits, err = unusedShares(query, *current, now)
	}
	if err != nil {
		return Quote{}, err
	}
	for _, share := range quote.Credits {
		quote.Credit += share.Amount
	}
	return quote, nil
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
