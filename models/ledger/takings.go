package ledger

import "github.com/stile-console/stile/internal/money"

// Knowledge says for how many of some calls the cost is known.
type Knowledge int

// The degrees.
const (
	Known Knowledge = iota
	PartlyKnown
	Unknown
)

// Takings set what some calls were charged against what they cost.
type Takings struct {
	Charged money.Micros
	// CostedCharge and UpstreamCost are of the calls whose cost is known.
	CostedCharge, UpstreamCost money.Micros
	Knowledge                  Knowledge
}

// Margin is what the calls of known cost were charged beyond that cost.
func (t Takings) Margin() money.Micros { return t.CostedCharge - t.UpstreamCost }

// MarginPercent is the margin's share of what those calls were charged, rounded towards zero.
func (t Takings) MarginPercent() int64 {
	return int64(100 * float64(t.Margin()) / float64(max(t.CostedCharge, 1)))
}

// UnknownCalls counts the calls whose cost is unknown.
func (s Sums) UnknownCalls() int64 { return s.Calls - s.CostedCalls - s.VoidCalls }

// Takings are those of all the calls.
func (s Sums) Takings() Takings {
	knowledge := knowledgeOf(s.CostedCalls > 0 || s.UpstreamCost > 0, s.UnknownCalls() > 0)
	return Takings{Charged: s.Charge, CostedCharge: s.CostedCharge, UpstreamCost: s.UpstreamCost, Knowledge: knowledge}
}

// TakingsOf are those of one payer's calls. Calls are not counted by payer, so what is unknown shows by its charge.
func (s Sums) TakingsOf(payer Payer) Takings {
	var own Takings
	switch payer {
	case PaidByPlan:
		own = Takings{Charged: s.PlanCharge, CostedCharge: s.PlanCosted, UpstreamCost: s.PlanUpstreamCost}
	case PaidByBalance:
		own = Takings{Charged: s.BalanceCharge, CostedCharge: s.BalanceCosted, UpstreamCost: s.BalanceUpstreamCost}
	default:
		own.Charged = s.Charge - s.PlanCharge - s.BalanceCharge
		own.CostedCharge = s.CostedCharge - s.PlanCosted - s.BalanceCosted
		own.UpstreamCost = s.UpstreamCost - s.PlanUpstreamCost - s.BalanceUpstreamCost
	}
	own.Knowledge = knowledgeOf(own.CostedCharge > 0 || own.UpstreamCost > 0, own.Charged > own.CostedCharge)
	return own
}

func knowledgeOf(someKnown, someUnknown bool) Knowledge {
	switch {
	case !someUnknown:
		return Known
	case someKnown:
		return PartlyKnown
	default:
		return Unknown
	}
}

// IfKnown gives a figure that needs the cost of every call, or nil.
func (t Takings) IfKnown(figure money.Micros) *money.Micros {
	if t.Knowledge != Known {
		return nil
	}
	return &figure
}
