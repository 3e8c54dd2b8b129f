package plan

import (
	"context"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/node"
)

// Benefits are what a subject holds by itself now.
type Benefits struct {
	// Live is nil without a live subscription.
	Live         *Subscribed
	Entitlements []access.Entitlement
	Catalog      *node.Catalog
}

// Benefits reads what a subject holds.
func (s *Store) Benefits(ctx context.Context, subject access.Subject) (Benefits, error) {
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return Benefits{}, err
	}
	entitlements, err := s.access.HeldBy(ctx, subject)
	if err != nil {
		return Benefits{}, err
	}
	benefits := Benefits{Entitlements: entitlements, Catalog: catalog}
	live, err := s.Live(ctx, subject)
	if err != nil {
		return Benefits{}, err
	}
	if live == nil {
		return benefits, nil
	}
	plan, err := live.readPlan(s.withSubscribers(ctx))
	if err != nil {
		return Benefits{}, err
	}
	benefits.Live = &Subscribed{Subscription: *live, Plan: &plan}
	return benefits, nil
}
