package usage

import (
	"cmp"

	"github.com/stile-console/stile/internal/money"
)

const (
	// quarterSeconds is fine enough to add up to the days of any time zone.
	quarterSeconds = 15 * 60
	// The scopes of usage_rollups, beside users' ids.
	siteQuarters int64 = 0
	userDays     int64 = -1
)

// Sums add up calls that have ended.
type Sums struct {
	Calls, Errors               int64
	Cost, PlanCost, BalanceCost money.Micros
	InputTokens, OutputTokens   int64
	LatencyMS                   int64 `gorm:"column:latency_ms"`
}

func sumsOf(event Event) Sums {
	return Sums{
		Calls: 1, Errors: flag(event.IsError()), Cost: event.Cost, PlanCost: event.costTo(PaidByPlan), BalanceCost: event.costTo(PaidByBalance),
		InputTokens: event.Input, OutputTokens: event.Output, LatencyMS: event.LatencyMS,
	}
}

func (s Sums) plus(other Sums) Sums {
	return Sums{
		s.Calls + other.Calls, s.Errors + other.Errors, s.Cost + other.Cost, s.PlanCost + other.PlanCost, s.BalanceCost + other.BalanceCost,
		s.InputTokens + other.InputTokens, s.OutputTokens + other.OutputTokens, s.LatencyMS + other.LatencyMS,
	}
}

// MeanLatencyMS is the mean time that a call took.
func (s Sums) MeanLatencyMS() int64 { return s.LatencyMS / max(s.Calls, 1) }

type rollupKey struct {
	scope, start, detail int64
	model                string
	channel              int64
}

func rollupKeys(event Event) [3]rollupKey {
	second := event.StartedAt.second()
	quarter := floor(second, quarterSeconds)
	return [...]rollupKey{
		{event.UserID, quarter, event.KeyID, event.Model, event.ChannelID},
		{siteQuarters, quarter, 0, event.Model, event.ChannelID},
		{userDays, floor(second, daySeconds), event.UserID, "", 0},
	}
}

func (k rollupKey) compare(other rollupKey) int {
	return cmp.Or(cmp.Compare(k.scope, other.scope), cmp.Compare(k.start, other.start), cmp.Compare(k.detail, other.detail),
		cmp.Compare(k.model, other.model), cmp.Compare(k.channel, other.channel))
}

func floor(second, step int64) int64 { return second - second%step }

func ceil(second, step int64) int64 { return floor(second+step-1, step) }
