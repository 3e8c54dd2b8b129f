package models

import (
	"context"
	"time"

	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/support"
)

// ShopStores are the stores behind billing and support.
type ShopStores struct {
	Billing *billing.Store
	Support *support.Store
}

func (s *Stores) wireShop() {
	s.Billing = billing.NewStore(s.DB, billing.Needs{
		Box: s.Box, Plans: s.Plans, Throttle: s.Throttle, Guard: s.UpstreamGuard,
		InTestMode: s.InTestMode, MayBuy: s.mayBuy,
	})
	s.Support = support.NewStore(s.DB)
	s.jobs = append(s.jobs,
		Job{Name: "renew", Every: 15 * time.Second, Run: s.Billing.RenewDue},
		Job{Name: "expire-orders", Every: time.Hour, Shared: true, Run: s.Billing.ExpireOrders},
		Job{Name: "prune-notices", Every: 24 * time.Hour, Shared: true, Run: s.Billing.PruneNotices},
	)
}

func (s *Stores) mayBuy(ctx context.Context, user account.User) (bool, error) {
	features, err := s.FeaturesOf(ctx, s.Policy.Policy(), user)
	if err != nil {
		return false, err
	}
	return features.Decide(feature.Mutate, feature.Billing).Allow, nil
}
