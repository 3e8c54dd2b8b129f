package ledger

import (
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/money"
)

// planSpendSQL is one statement, so that a call which ends meanwhile is counted once.
// Rollups begin at a quarter hour, so the calls between that and the moment are taken off again.
// "user_id + 0" keeps the search for running calls on the index of states, which has few of them.
const planSpendSQL = `SELECT
	(SELECT COALESCE(SUM(plan_cost), 0) FROM usage_rollups WHERE scope = @scope AND start_second >= @quarter)
	- (SELECT COALESCE(SUM(cost), 0) FROM usage_events
		WHERE user_id = @user AND started_at >= @quarter * 1000000 AND started_at < @since AND payer = 'plan')
	+ (SELECT COALESCE(SUM(reserved), 0) FROM usage_events
		WHERE state = 'reserved' AND started_at >= @since AND user_id + 0 = @user AND payer = 'plan')`

// PlanSpendSince gives what plans have paid, or hold now, for the calls that a user has started since a moment.
func PlanSpendSince(query *gorm.DB, userID int64, moment time.Time) (money.Micros, error) {
	var spend money.Micros
	err := query.Raw(planSpendSQL, map[string]any{
		"user": userID, "scope": QuartersOf(userID),
		"quarter": RoundDown(moment.Unix(), QuarterSeconds), "since": moment.UnixMicro(),
	}).Scan(&spend).Error
	return spend, err
}

// SumsOfPlan adds up the calls that a plan has paid for since the UTC day of a moment.
func SumsOfPlan(query *gorm.DB, planID int64, moment time.Time) (Sums, error) {
	var sums Sums
	err := query.Table("usage_rollups").Select(SummedColumns(true)).
		Where("scope = ? AND detail_id = ?", PlanDays, planID).
		Where("start_second >= ?", RoundDown(moment.Unix(), DaySeconds)).
		Scan(&sums).Error
	return sums, err
}
