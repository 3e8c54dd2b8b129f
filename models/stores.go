// Package models wires the areas together. Each area's rules are in its own package below.
package models

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"

	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/relay"
	"github.com/stile-console/stile/models/site"
)

// Config holds the settings that the models need.
type Config struct {
	Box      *secret.Box
	Baseline feature.Baseline
	// UpstreamGuard checks what root types, and ForwardGuard what users type.
	UpstreamGuard, ForwardGuard outbound.Guard
	// Zone is the default zone of days and cycles.
	Zone *time.Location
	// RelayTimeouts are needed only by a server.
	RelayTimeouts relay.Timeouts
}

// Stores is every area's store, over one database.
type Stores struct {
	Config
	DB       *db.DB
	Metrics  *prometheus.Registry
	Policy   *feature.Store
	Site     *site.Store
	Audit    *audit.Store
	Throttle *account.Throttle
	Accounts *account.Store
	AccessStores
	RelayStores
	ShopStores

	jobs     []Job
	services []Service
}

// Open wires the stores and reads the policy. It starts nothing; a server calls Start.
func Open(ctx context.Context, d *db.DB, config Config) (*Stores, error) {
	s := &Stores{
		Config: config, DB: d, Metrics: prometheus.NewRegistry(),
		Policy: feature.NewStore(d, config.Baseline), Site: site.NewStore(d), Audit: audit.NewStore(d),
	}
	s.Metrics.MustRegister(collectors.NewGoCollector())
	s.Throttle = account.NewThrottle(d, s.InTestMode)
	s.Accounts = account.NewStore(d, config.Box, s.Throttle)
	s.jobs = []Job{
		{Name: "sync", Every: db.SyncEvery, Run: d.Sync},
		{Name: "policy", Every: db.SyncEvery, Run: s.Policy.Tick},
		{Name: "sweep-sessions", Every: time.Hour, Shared: true, Run: s.Accounts.Sweep},
		{Name: "prune-audit", Every: time.Hour, Shared: true, Run: s.Site.Pruning(s.Audit.Prune)},
	}
	s.wireAccess()
	s.wireRelay()
	s.wireShop()
	return s, s.Policy.Refresh(ctx)
}

// InTestMode reports whether the server is in test mode now.
func (s *Stores) InTestMode() bool { return s.Policy.Policy().Mode == feature.Test }

// FeaturesOf gives a user's view of a policy. The zero user is anonymous.
func (s *Stores) FeaturesOf(ctx context.Context, policy *feature.Policy, user account.User) (feature.Features, error) {
	actor := feature.Actor{Root: user.IsRoot()}
	var err error
	if user.ID != 0 && !actor.Root && policy.AsksEntitlements() {
		actor.Entitled, err = s.Access.EntitledFeatures(ctx, user.ID)
	}
	return s.Policy.For(policy, actor), err
}
