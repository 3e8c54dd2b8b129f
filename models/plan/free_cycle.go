package plan

import (
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
)

// lastOfFreePlan finds a subject's last subscription to a free plan of which each term brings traffic, or gives nil.
func lastOfFreePlan(query *gorm.DB, subject access.Subject, plan Plan) (*Subscription, error) {
	if plan.Price > 0 || !plan.givesTrafficByTerm() {
		return nil, nil
	}
	return db.First[Subscription](subject.Rows(query).Where("plan_id = ?", plan.ID).Order("id DESC"))
}

// lastCycle is the traffic cycle in which a subscription that is over ended.
func (s Subscription) lastCycle() cycle.Period {
	if s.Status == access.Cancelled {
		return s.CycleAt(s.termStarts()[0])
	}
	return s.CycleAt(s.ExpiresAt)
}

// freeAgainAt gives when a subject may change back to a free plan that they left, or the zero time if they may now.
// Sooner than the end of the cycle that they left, going back and forth would give traffic without limit.
func freeAgainAt(query *gorm.DB, subject access.Subject, plan Plan, now time.Time) (time.Time, error) {
	left, err := lastOfFreePlan(query, subject, plan)
	if err != nil || left == nil || left.Status != access.Cancelled {
		return time.Time{}, err
	}
	if end := left.lastCycle().End; end.After(now) {
		return end, nil
	}
	return time.Time{}, nil
}

// unfinishedFreeCycle gives the cycle with which a free plan goes on if a subject takes it again now, or nil.
// Filling it up can leave a last term of an hour, which would otherwise bring one allowance and its lapse another.
func unfinishedFreeCycle(tx *db.Tx, subject access.Subject, plan Plan) (*cycle.Period, error) {
	last, err := lastOfFreePlan(tx.DB, subject, plan)
	if err != nil || last == nil || last.Trial {
		return nil, err
	}
	period := last.lastCycle()
	whole := clock.Sooner(period.Start.AddDate(0, 0, plan.TermDays), period.Start.Add(cycle.TermCycle))
	period.End = clock.Later(period.End, whole)
	if !period.End.After(tx.Now) {
		return nil, nil
	}
	return &period, nil
}
