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
	// Income is the price of the terms that began in the period or are yet to, less what went back.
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
	counted, err := p.earningsSince(query, Counted, p.CostsSince)
	if err != nil {
		return nil, err
	}
	if p.CostsSince == 0 {
		counted.From = p.CreatedAt
	}
	all := []Earnings{counted}
	recentStart := ledger.RoundDown(now.Unix(), ledger.DaySeconds) - (RecentDays-1)*ledger.DaySeconds
	if counted.From.Unix() < recentStart {
		recent, err := p.earningsSince(query, Recent, recentStart)
		if err != nil {
			return nil, err
		}
		all = []Earnings{recent, counted}
	}
	if p.CostsSince == 0 {
		return all, nil
	}
	ever, err := p.incomeSince(query, time.Unix(0, 0).UTC())
	return append(all, Earnings{Period: Earlier, From: p.CreatedAt, Income: ever - counted.Income}), err
}

func (p Plan) earningsSince(query *gorm.DB, period Period, second int64) (Earnings, error) {
	from := time.Unix(second, 0).UTC()
	income, err := p.incomeSince(query, from)
	if err != nil {
		return Earnings{}, err
	}
	calls, err := ledger.SumsOfPlan(query, p.ID, from)
	return Earnings{Period: period, From: from, Income: income, Calls: calls}, err
}

func (p Plan) incomeSince(query *gorm.DB, from time.Time) (money.Micros, error) {
	subscriptions := query.Model(&Subscription{}).Select("id").Where("plan_id = ?", p.ID)
	var income money.Micros
	err := query.Model(&PaidTerm{}).
		Select("COALESCE(SUM(usd_micros - refunded_usd_micros - credited_usd_micros), 0)").
		Where("subscription_id IN (?) AND starts_at >= ?", subscriptions, from).
		Scan(&income).Error
	return income, err
}
