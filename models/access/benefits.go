package access

import (
	"context"
	"errors"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

// Benefits are what a subject holds by itself now.
type Benefits struct {
	// Term is nil without a live subscription.
	Term         *Term
	Entitlements []Entitlement
	Catalog      *node.Catalog
}

// Benefits reads what a subject holds.
func (s *Store) Benefits(ctx context.Context, subject Subject) (Benefits, error) {
	catalog, catalogErr := s.nodes.Catalog(ctx)
	entitlements, entitlementsErr := db.All[Entitlement](inStatus(subject.rows(s.db.Read(ctx)), Active, s.db.Now()).Order("resource_type DESC, resource_id, id"))
	benefits := Benefits{Entitlements: entitlements, Catalog: catalog}
	live, err := s.Live(ctx, subject)
	if live != nil {
		benefits.Term = &Term{Subscription: *live, Plan: &Plan{}}
		*benefits.Term.Plan, err = s.Plan(ctx, live.planID())
	}
	return benefits, errors.Join(catalogErr, entitlementsErr, err)
}
