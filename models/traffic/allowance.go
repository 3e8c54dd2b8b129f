package traffic

import (
	"time"

	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/models/plan"
)

// Allowance is a limit on counted bytes in a cycle, with what is used of it. A limit of 0 is unlimited.
type Allowance struct {
	Limit       int64
	Used        Bytes
	ResetSource ResetSource
	Period      cycle.Period
	// Last marks the cycle that ends with the subscription, so that no new one follows unless it is renewed.
	Last bool
}

// Limited reports an allowance with a limit.
func (a Allowance) Limited() bool { return a.Limit != plan.Unlimited }

// UsedUp reports a limit that has been reached.
func (a Allowance) UsedUp() bool { return a.Limited() && a.Used.Total() >= a.Limit }

// Remaining is what is left under the limit, in counted bytes.
func (a Allowance) Remaining() int64 { return max(a.Limit-a.Used.Total(), 0) }

// ResetsAt is the end of the cycle, or nil if it never ends.
func (a Allowance) ResetsAt() *time.Time {
	if a.Period.End.IsZero() {
		return nil
	}
	return &a.Period.End
}

func (b *books) allowance(key place, limit int64) Allowance {
	allowance := Allowance{Limit: limit, Used: b.tallies[key].Bytes}
	allowance.ResetSource, allowance.Period = b.period(key)
	if allowance.ResetSource == ByTerm {
		allowance.Last = allowance.Period.End.Equal(b.termOf(key.UserID).ExpiresAt)
	}
	return allowance
}

func (b *books) pool(userID int64) Allowance {
	limits := b.plans[userID].Limits(plan.ServiceNodes, b.now)
	return b.allowance(place{userID, allNodes}, limits.TotalTrafficBytes)
}
