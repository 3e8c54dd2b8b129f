package ledger

import (
	"slices"

	"github.com/stile-console/stile/internal/money"
)

// Reported is the basis of a cost that the upstream gave.
const Reported = "reported"

// UpstreamCost is what a call cost the site. It is for root's eyes.
type UpstreamCost struct {
	Amount money.Micros
	Source CostSource
}

func (c UpstreamCost) applyTo(event *Event) {
	event.UpstreamCost = &c.Amount
	if last := len(event.Attempts) - 1; last >= 0 && (event.State == Committed || c.Amount > 0) {
		event.Attempts = slices.Clone(event.Attempts)
		event.Attempts[last].CostSource = &c.Source
	}
}

// CostSource says how a cost was found.
type CostSource struct {
	// Basis is Reported, or the channel's.
	Basis   string `json:"basis"`
	Percent int64  `json:"percent,omitempty"`
	// Wasted is the part that upstreams reported for attempts which were not charged.
	Wasted money.Micros `json:"wasted,omitempty"`
}

// CostSource is nil for a call whose cost is unknown, or that gave no output and cost nothing.
func (e Event) CostSource() *CostSource {
	if len(e.Attempts) == 0 {
		return nil
	}
	return e.Attempts[len(e.Attempts)-1].CostSource
}

// CostSums add up the calls whose cost is known.
type CostSums struct {
	// CostedCalls were charged. VoidCalls were not, and most cost nothing.
	CostedCalls, VoidCalls int64
	// CostedCharge is what the costed calls were charged.
	CostedCharge, UpstreamCost         money.Micros
	PlanCosted, PlanUpstreamCost       money.Micros
	BalanceCosted, BalanceUpstreamCost money.Micros
}

const costColumns = "costed_calls,void_calls,costed_charge,upstream_cost," +
	"plan_costed,plan_upstream_cost,balance_costed,balance_upstream_cost"

func costSumsOf(event Event) CostSums {
	if event.UpstreamCost == nil {
		return CostSums{}
	}
	sums := CostSums{CostedCharge: event.Charge, UpstreamCost: *event.UpstreamCost}
	if event.State == Committed {
		sums.CostedCalls = 1
	} else {
		sums.VoidCalls = 1
	}
	switch event.Payer {
	case PaidByPlan:
		sums.PlanCosted = sums.CostedCharge
		sums.PlanUpstreamCost = sums.UpstreamCost
	case PaidByBalance:
		sums.BalanceCosted = sums.CostedCharge
		sums.BalanceUpstreamCost = sums.UpstreamCost
	}
	return sums
}

func (s CostSums) plus(other CostSums) CostSums {
	s.CostedCalls += other.CostedCalls
	s.VoidCalls += other.VoidCalls
	s.CostedCharge += other.CostedCharge
	s.UpstreamCost += other.UpstreamCost
	s.PlanCosted += other.PlanCosted
	s.PlanUpstreamCost += other.PlanUpstreamCost
	s.BalanceCosted += other.BalanceCosted
	s.BalanceUpstreamCost += other.BalanceUpstreamCost
	return s
}

func (s CostSums) fill(v *values) {
	v.numbers(s.CostedCalls, s.VoidCalls, int64(s.CostedCharge), int64(s.UpstreamCost))
	v.numbers(int64(s.PlanCosted), int64(s.PlanUpstreamCost), int64(s.BalanceCosted), int64(s.BalanceUpstreamCost))
}
