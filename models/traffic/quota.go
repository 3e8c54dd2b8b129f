package traffic

import (
	"math"
	"time"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// Quota is where one user stands on one node: under that node's allowance, and under their pool.
type Quota struct {
	UserID, NodeID int64
	Allowance
	// Own is the limit set for this user, or nil if the plan's holds. Chosen is the source that root set, if any.
	Own    *int64
	Chosen ResetSource
	// Pool is the same on every node.
	Pool Allowance
	// Percent is how much of each byte on this node counts.
	Percent int

	hundredths int64
	// planEnds is the end of the subscription whose limits hold, or the zero time.
	planEnds time.Time
}

// Stop names the limit that keeps a user off a node.
type Stop string

// The stops.
const (
	NotStopped Stop = ""
	ByQuota    Stop = "quota"
	ByPool     Stop = "pool"
)

// StoppedBy says which limit is used up, and names the pool if both are. A node on which nothing counts stops nobody.
func (q Quota) StoppedBy() Stop {
	switch {
	case q.Percent == 0:
		return NotStopped
	case q.Pool.UsedUp():
		return ByPool
	case q.UsedUp():
		return ByQuota
	default:
		return NotStopped
	}
}

// Exhausted reports a user whom the node's daemon must not serve.
func (q Quota) Exhausted() bool { return q.StoppedBy() != NotStopped }

// Left gives the true bytes that the user may still move on the node, under both the quota and the pool.
func (q Quota) Left() (bytes int64, limited bool) {
	var counted int64 = math.MaxInt64
	for _, allowance := range q.binding() {
		counted = min(counted, allowance.Remaining())
		limited = true
	}
	if !limited {
		return 0, false
	}
	return trueBytes(counted, int64(q.Percent), q.hundredths), true
}

// NextTurn is the earliest time at which the clock alone can change Left, or the zero time for never.
func (q Quota) NextTurn() time.Time {
	if q.Percent == 0 {
		return time.Time{}
	}
	next := q.planEnds
	for _, allowance := range q.binding() {
		next = clock.Sooner(next, allowance.Period.End)
	}
	return next
}

// binding lists the allowances that limit the user on this node.
func (q Quota) binding() []Allowance {
	var binding []Allowance
	for _, allowance := range []Allowance{q.Allowance, q.Pool} {
		if allowance.Limited() && q.Percent > 0 {
			binding = append(binding, allowance)
		}
	}
	return binding
}

func (b *books) quota(userID int64, on node.Node) Quota {
	key := place{UserID: userID, NodeID: on.ID}
	quota := Quota{
		UserID: userID, NodeID: on.ID, Own: b.settings[key].LimitBytes, Chosen: b.settings[key].ResetSource,
		Pool: b.pool(userID), Percent: on.TrafficPercent, hundredths: b.hundredths[key],
	}
	var limit int64
	if governing := b.plans[userID].Governing(plan.ServiceNodes, b.now); governing != nil {
		limit = governing.Plan.Limits.TrafficBytes
		quota.planEnds = governing.Subscription.ExpiresAt
	}
	if quota.Own != nil {
		limit = *quota.Own
	}
	quota.Allowance = b.allowance(key, limit)
	return quota
}
