package plan

import (
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
)

// totalIncome gives the price of all of a plan's terms, less what went back.
func (p Plan) totalIncome(query *gorm.DB) (money.Micros, error) {
	var income money.Micros
	err := query.Model(&PaidTerm{}).Where("plan_id = ?", p.ID).
		Select("COALESCE(SUM(usd_micros - refunded_usd_micros - credited_usd_micros), 0)").Scan(&income).Error
	return income, err
}

// incomeAfter gives the part of a plan's income that pays for the time after a moment.
func (p Plan) incomeAfter(query *gorm.DB, moment time.Time) (money.Micros, error) {
	columns := "usd_micros, refunded_usd_micros, credited_usd_micros, starts_at, kept_until, ending, ended_at"
	terms, err := db.All[PaidTerm](query.Select(columns).Where("plan_id = ? AND kept_until > ?", p.ID, moment))
	var income money.Micros
	for _, term := range terms {
		income += term.incomeAfter(moment)
	}
	return income, err
}

// incomeAfter spreads what was kept of a term's price evenly over the time that it ran.
func (t PaidTerm) incomeAfter(moment time.Time) money.Micros {
	end := t.KeptUntil
	if t.Ending != NotEnded && t.EndedAt != 0 {
		end = clock.Sooner(end, t.EndedAt.Time())
	}
	kept := t.Price - t.Refunded - t.Credited
	return kept.Share(end.Unix()-moment.Unix(), end.Unix()-t.StartsAt.Unix())
}
