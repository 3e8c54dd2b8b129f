package models

import (
	"time"

	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/support"
)

// ShopStores are the stores behind billing and support.
type ShopStores struct {
	Billing *billing.Store
	Support *support.Store
}

func (s *Stores) wireShop() {
	s.Billing = billing.NewStore(s.DB, billing.Needs{Box: s.Box, Plans: s.Plans, Teams: s.Teams, Throttle: s.Throttle, Guard: s.UpstreamGuard, InTestMode: s.InTestMode})
	s.Support = support.NewStore(s.DB)
	s.jobs = append(s.jobs, Job{Name: "expire-orders", Every: time.Hour, Shared: true, Run: s.Billing.ExpireOrders})
}
