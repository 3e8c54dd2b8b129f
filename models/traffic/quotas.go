package traffic

import (
	"slices"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/plan"
)

// Quotas are one user's pool, and their quotas in the order of the nodes.
type Quotas struct {
	Pool    Allowance
	OnNodes []Quota
	// Governing is the subscription whose limits hold, or nil.
	Governing *plan.Subscribed
}

// On finds the quota on a node.
func (q Quotas) On(nodeID int64) Quota {
	for _, quota := range q.OnNodes {
		if quota.NodeID == nodeID {
			return quota
		}
	}
	return Quota{NodeID: nodeID}
}

// Over gives one limit and one amount for some nodes: the pool's, unless their quotas together leave less.
// Nodes on which nothing counts are left out.
func (q Quotas) Over(nodeIDs []int64) Allowance {
	var sum Allowance
	var remaining int64
	unlimited := false
	for _, nodeID := range nodeIDs {
		if quota := q.On(nodeID); quota.Percent > 0 {
			sum.Used = sum.Used.Plus(quota.Used)
			sum.Limit += quota.Limit
			remaining += quota.Remaining()
			unlimited = unlimited || !quota.Limited()
		}
	}
	if unlimited {
		sum.Limit = plan.Unlimited
	}
	if q.Pool.Limited() && (!sum.Limited() || q.Pool.Remaining() <= remaining) {
		return q.Pool
	}
	return sum
}

// OutOfTermTraffic reports a user who is stopped on a node of some cells, and whom a new term would bring back there.
func (q Quotas) OutOfTermTraffic(cells []access.Cell) bool {
	return slices.ContainsFunc(cells, func(cell access.Cell) bool {
		return !cell.Paused() && q.On(cell.NodeID).waitsForTerm()
	})
}

// waitsForTerm reports a user who is stopped, and only by limits that follow the term.
func (q Quota) waitsForTerm() bool {
	outlastsTerm := func(one Allowance) bool { return one.UsedUp() && one.ResetSource != ByTerm }
	return q.Exhausted() && !slices.ContainsFunc(q.binding(), outlastsTerm)
}
