package ledger

import (
	"cmp"
	"strings"

	"github.com/stile-console/stile/internal/money"
)

const (
	// QuarterSeconds is fine enough to add up to the days of any time zone.
	QuarterSeconds = 15 * 60
	// sumColumns are the columns of usage_rollups that hold the Sums.
	sumColumns    = chargeColumns + "," + costColumns
	chargeColumns = "calls,errors,cost,plan_cost,balance_cost,input_tokens,output_tokens,latency_ms"
)

// Scope says what a row of usage_rollups adds up.
type Scope int64

// The scopes beside those of QuartersOf.
const (
	// SiteQuarters has everyone's calls by quarter hour, model and channel.
	SiteQuarters Scope = 0
	// UserDays has each user's calls by UTC day. The detail is the user.
	UserDays Scope = -1
	// PlanDays has the calls that each plan paid for, by UTC day. The detail is the plan.
	PlanDays Scope = -2
)

// QuartersOf is the scope of one user's calls by quarter hour, model and channel. The detail is the key.
func QuartersOf(userID int64) Scope { return Scope(userID) }

// Sums add up calls that have ended.
type Sums struct {
	Calls, Errors             int64
	Charge                    money.Micros `gorm:"column:cost"`
	PlanCharge                money.Micros `gorm:"column:plan_cost"`
	BalanceCharge             money.Micros `gorm:"column:balance_cost"`
	InputTokens, OutputTokens int64
	LatencyMS                 int64 `gorm:"column:latency_ms"`
	CostSums
}

// SummedColumns selects the Sums of some rollups, with or without their CostSums.
func SummedColumns(withCosts bool) string {
	var summed []string
	for column := range strings.SplitSeq(columnsOfSums(withCosts), ",") {
		summed = append(summed, "COALESCE(SUM("+column+"), 0) AS "+column)
	}
	return strings.Join(summed, ", ")
}

func columnsOfSums(withCosts bool) string {
	if withCosts {
		return sumColumns
	}
	return chargeColumns
}

func sumsOf(event Event) Sums {
	return Sums{
		Calls: 1, Errors: oneIf(event.IsError()),
		Charge: event.Charge, PlanCharge: event.chargeTo(PaidByPlan), BalanceCharge: event.chargeTo(PaidByBalance),
		InputTokens: event.Input, OutputTokens: event.Output, LatencyMS: event.LatencyMS,
		CostSums: costSumsOf(event),
	}
}

// Plus adds two sums.
func (s Sums) Plus(other Sums) Sums {
	s.Calls += other.Calls
	s.Errors += other.Errors
	s.Charge += other.Charge
	s.PlanCharge += other.PlanCharge
	s.BalanceCharge += other.BalanceCharge
	s.InputTokens += other.InputTokens
	s.OutputTokens += other.OutputTokens
	s.LatencyMS += other.LatencyMS
	s.CostSums = s.plus(other.CostSums)
	return s
}

// MeanLatencyMS is the mean time that a call took.
func (s Sums) MeanLatencyMS() int64 { return s.LatencyMS / max(s.Calls, 1) }

type rollupKey struct {
	scope         Scope
	start, detail int64
	model         string
	channel       int64
}

func rollupKeys(event Event) [3]rollupKey {
	second := event.StartedAt.second()
	quarter := RoundDown(second, QuarterSeconds)
	return [...]rollupKey{
		{scope: QuartersOf(event.UserID), start: quarter, detail: event.KeyID, model: event.Model, channel: event.ChannelID},
		{scope: SiteQuarters, start: quarter, model: event.Model, channel: event.ChannelID},
		{scope: UserDays, start: RoundDown(second, DaySeconds), detail: event.UserID},
	}
}

func planRollupKey(event Event) rollupKey {
	return rollupKey{scope: PlanDays, start: RoundDown(event.StartedAt.second(), DaySeconds), detail: event.PlanID}
}

func (k rollupKey) compare(other rollupKey) int {
	return cmp.Or(
		cmp.Compare(k.scope, other.scope),
		cmp.Compare(k.start, other.start),
		cmp.Compare(k.detail, other.detail),
		cmp.Compare(k.model, other.model),
		cmp.Compare(k.channel, other.channel),
	)
}

// RoundDown gives the start of the step in which a second lies.
func RoundDown(second, step int64) int64 { return second - second%step }

// RoundUp gives the first start of a step that is not before a second.
func RoundUp(second, step int64) int64 { return RoundDown(second+step-1, step) }
