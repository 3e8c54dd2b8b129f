package traffic

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// Quotas reads a user's pool, and their quota on every node.
func (s *Store) Quotas(ctx context.Context, userID int64) (Quotas, error) {
	if err := account.Exists(s.db.Read(ctx), userID); err != nil {
		return Quotas{}, err
	}
	of, err := s.scopeOf(ctx, userID)
	if err != nil {
		return Quotas{}, err
	}
	b, err := s.readBooks(s.db.Read(ctx), of)
	if err != nil {
		return Quotas{}, err
	}
	quotas := Quotas{Pool: b.pool(userID), OnNodes: make([]Quota, len(of.nodes))}
	quotas.Governing = of.plans[userID].Governing(plan.ServiceNodes, of.now)
	for i, one := range of.nodes {
		quotas.OnNodes[i] = b.quota(userID, one)
	}
	return quotas, nil
}

// scopeOf is one user on every node, now.
func (s *Store) scopeOf(ctx context.Context, userID int64) (scope, error) {
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return scope{}, err
	}
	plans, err := s.plans.OfUser(ctx, userID)
	if err != nil {
		return scope{}, err
	}
	byUser := map[int64]plan.UserPlans{userID: plans}
	return scope{nodes: catalog.Nodes, userIDs: []int64{userID}, plans: byUser, now: s.db.Now()}, nil
}

// Quota reads a user's quota on one node.
func (s *Store) Quota(ctx context.Context, userID, nodeID int64) (Quota, error) {
	quotas, err := s.Quotas(ctx, userID)
	if err != nil {
		return Quota{}, err
	}
	quota := quotas.On(nodeID)
	if quota.UserID != userID {
		return Quota{}, fault.NotFound()
	}
	return quota, nil
}

// QuotasOn reads the quotas on one node of some users, or of all for nil, and gives the function that looks one up.
func (s *Store) QuotasOn(
	ctx context.Context, on node.Node, userIDs []int64, now time.Time,
) (func(userID int64) Quota, error) {
	plans, err := s.plans.OfUsers(ctx, userIDs)
	if err != nil {
		return nil, err
	}
	b, err := s.readBooks(s.db.Read(ctx), scope{nodes: []node.Node{on}, userIDs: userIDs, plans: plans, now: now})
	if err != nil {
		return nil, err
	}
	return func(userID int64) Quota { return b.quota(userID, on) }, nil
}
