package traffic

import (
	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/models/plan"
)

// ResetSource says whose cycle a quota or a pool follows.
type ResetSource string

// The reset sources. Root can choose the first two. ByTerm comes from the plan.
const (
	ByUser ResetSource = "user"
	ByNode ResetSource = "node"
	ByTerm ResetSource = "term"
)

// termOf gives the subscription whose terms a user's traffic follows, or nil.
func (b *books) termOf(userID int64) *plan.Subscription {
	governing := b.plans[userID].Governing(plan.ServiceNodes, b.now)
	if governing == nil || !governing.Plan.Limits.TrafficFollowsTerm() {
		return nil
	}
	return &governing.Subscription
}

// period gives the running cycle of a quota or a pool: the one that root chose, else the term's, else the user's own,
// else the node's. A limit that root set is not the plan's, so buying a term does not start it over.
func (b *books) period(key place) (ResetSource, cycle.Period) {
	setting := b.settings[key]
	if term := b.termOf(key.UserID); term != nil && setting.ResetSource == "" && setting.LimitBytes == nil {
		return ByTerm, term.CycleAt(b.now)
	}
	own, hasOwn := b.cycles[key.UserID]
	followsNode := setting.ResetSource == ByNode || (setting.ResetSource == "" && !hasOwn)
	if followsNode && key.NodeID != allNodes {
		return ByNode, b.calendar.Period(b.cycleOfNode(key.NodeID), b.now)
	}
	if !hasOwn {
		own = cycle.Monthly
	}
	return ByUser, b.calendar.Period(own, b.now)
}

func (b *books) cycleOfNode(nodeID int64) cycle.Cycle {
	for _, one := range b.nodes {
		if one.ID == nodeID {
			return one.Cycle
		}
	}
	return cycle.Cycle{}
}
