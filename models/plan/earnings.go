package plan

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
)

// RecentDays is the length of a plan's recent earnings.
const RecentDays = 30

// Period names a stretch of a plan's earnings.
type Period string

// The periods.
const (
	// Recent is today and the UTC days before it.
	Recent Period = "last_30_days"
	// Counted is all the time for which calls say which plan paid.
	Counted Period = "counted"
	// Earlier is what came before that, for a plan that is older.
	Earlier Period = "earlier"
)

// Earnings set what a plan took in against what the calls that it paid for cost.
type Earnings struct {
	Period Period
	From   time.Time
	// Income is the part of its terms' prices that pays for the period, less what went back. Counted runs on for ever.
	Income money.Micros
	Calls  ledger.Sums
}

// Takings are those of the calls, valued at the site's prices.
func (e Earnings) Takings() ledger.Takings {
	if e.Period == Earlier {
		return ledger.Takings{Knowledge: ledger.Unknown}
	}
	return e.Calls.Takings()
}

// Margin is what is left of the income after the known costs.
func (e Earnings) Margin() money.Micros { return e.Income - e.Calls.UpstreamCost }

// Earnings gives a plan's, the latest period first.
func (s *Store) Earnings(ctx context.Context, id int64) ([]Earnings, error) {
	var all []Earnings
	err := s.db.ReadTogether(ctx, func(query *gorm.DB) error {
		plan, err := db.ByID[Plan](query, id)
		if err != nil {
			return err
		}
		all, err = plan.earnings(query, s.db.Now())
		return err
	})
	return all, err
}

func (p Plan) earnings(query *gorm.DB, now time.Time) ([]Earnings, error) {
	total, err := p.totalIncome(query)
	if err != nil {
		return nil, err
	}
	counted := Earnings{Period: Counted, From: p.CreatedAt, Income: total}
	var earlier []Earnings
	if p.CostsSince != 0 {
		counted.From = time.Unix(p.CostsSince, 0).UTC()
		if counted.Income, err = p.incomeAfter(query, counted.From); err != nil {
			return nil, err
		}
		earlier = []Earnings{{Period: Earlier, From: p.CreatedAt, Income: total - counted.Income}}
	}
	if counted.Calls, err = ledger.SumsOfPlan(query, p.ID, time.Unix(0, 0)); err != nil {
		return nil, err
	}
	recentStart := now.UTC().Truncate(24*time.Hour).AddDate(0, 0, 1-RecentDays)
	if !counted.From.Before(recentStart) {
		return append([]Earnings{counted}, earlier...), nil
	}
	recent, err := p.recentEarnings(query, recentStart, now)
	return append([]Earnings{recent, counted}, earlier...), err
}

func (p Plan) recentEarnings(query *gorm.DB, start, now time.Time) (Earnings, error) {
	sinceStart, err := p.incomeAfter(query, start)
	if err != nil {
		return Earnings{}, err
	}
	toCome, err := p.incomeAfter(query, now)
	if err != nil {
		return Earnings{}, err
	}
	calls, err := ledger.SumsOfPlan(query, p.ID, start)
	return Earnings{Period: Recent, From: start, Income: sinceStart - toCome, Calls: calls}, err
}
