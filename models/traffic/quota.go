package traffic

import (
	"context"
	"encoding/json"
	"time"

	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// ResetSource says whose cycle a quota follows.
type ResetSource string

// The reset sources.
const (
	ByUser ResetSource = "user"
	ByNode ResetSource = "node"
)

// Quota is where one user stands on one node.
type Quota struct {
	UserID, NodeID int64
	// Own is the limit set for this user, or nil if the plan's holds. Limit is the one in force, and 0 is unlimited.
	Own   *int64
	Limit int64
	// Chosen is the source that root set, if any, and ResetSource the one in force.
	Chosen, ResetSource ResetSource
	Period              cycle.Period
	Used                Bytes
}

// Exhausted reports a user whom the node's daemon must not serve.
func (q Quota) Exhausted() bool { return q.Limit > 0 && q.Used.Total() >= q.Limit }

// ResetsAt is the end of the cycle, or nil if it never ends.
func (q Quota) ResetsAt() *time.Time {
	if q.Period.End.IsZero() {
		return nil
	}
	return &q.Period.End
}

// MarshalJSON writes an item of the node-quotas API.
func (q Quota) MarshalJSON() ([]byte, error) {
	item := struct {
		NodeID      int64       `json:"node_id"`
		Own         *int64      `json:"quota_limit_bytes"`
		Limit       int64       `json:"effective_limit_bytes"`
		ResetSource ResetSource `json:"quota_reset_source"`
		Used        int64       `json:"used_bytes"`
		Remaining   *int64      `json:"remaining_bytes"`
		CycleEnd    *time.Time  `json:"cycle_end_at"`
	}{NodeID: q.NodeID, Own: q.Own, Limit: q.Limit, ResetSource: q.ResetSource, Used: q.Used.Total(), CycleEnd: q.ResetsAt()}
	if q.Limit > 0 {
		item.Remaining = new(max(q.Limit-item.Used, 0))
	}
	return json.Marshal(item)
}

// Quotas are one user's quotas, in the order of the nodes.
type Quotas []Quota

// On finds the quota on a node.
func (q Quotas) On(nodeID int64) Quota {
	for _, quota := range q {
		if quota.NodeID == nodeID {
			return quota
		}
	}
	return Quota{NodeID: nodeID}
}

// Quotas reads a user's quota on every node.
func (s *Store) Quotas(ctx context.Context, userID int64) (Quotas, error) {
	if err := account.Exists(s.db.Read(ctx), userID); err != nil {
		return nil, err
	}
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return nil, err
	}
	plans, err := s.plans.OfUser(ctx, userID)
	if err != nil {
		return nil, err
	}
	b, err := s.readBooks(s.db.Read(ctx), catalog.Nodes, []int64{userID}, s.db.Now())
	if err != nil {
		return nil, err
	}
	quotas := make(Quotas, len(catalog.Nodes))
	for i, one := range catalog.Nodes {
		quotas[i] = b.quota(userID, one, plans)
	}
	return quotas, nil
}

// Quota reads a user's quota on one node.
func (s *Store) Quota(ctx context.Context, userID, nodeID int64) (Quota, error) {
	quotas, err := s.Quotas(ctx, userID)
	if quota := quotas.On(nodeID); err != nil || quota.UserID != 0 {
		return quota, err
	}
	return Quota{}, fault.NotFound()
}

// QuotasOn reads the quotas on one node of some users, or of all for nil, and gives the function that looks one up.
func (s *Store) QuotasOn(ctx context.Context, on node.Node, userIDs []int64, now time.Time) (func(userID int64) Quota, error) {
	plans, err := s.plans.OfUsers(ctx, userIDs)
	if err != nil {
		return nil, err
	}
	b, err := s.readBooks(s.db.Read(ctx), []node.Node{on}, userIDs, now)
	return func(userID int64) Quota { return b.quota(userID, on, plans[userID]) }, err
}

func (b *books) quota(userID int64, on node.Node, plans plan.UserPlans) Quota {
	key := place{UserID: userID, NodeID: on.ID}
	quota := Quota{UserID: userID, NodeID: on.ID, Own: b.settings[key].LimitBytes, Chosen: b.settings[key].ResetSource, Used: b.meters[key].Bytes}
	quota.ResetSource, quota.Period = b.period(userID, on)
	if quota.Own != nil {
		quota.Limit = *quota.Own
	} else {
		quota.Limit = plans.Limits(plan.ServiceNodes, b.now).TrafficBytes
	}
	return quota
}
