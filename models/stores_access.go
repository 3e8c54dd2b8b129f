package models

import (
	"context"
	"time"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/forward"
	"github.com/stile-console/stile/models/inbound"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/profile"
	"github.com/stile-console/stile/models/team"
	"github.com/stile-console/stile/models/traffic"
)

// AccessStores are the stores behind entitlements and nodes.
type AccessStores struct {
	Nodes    *node.Store
	Teams    *team.Store
	Access   *access.Store
	Traffic  *traffic.Store
	Inbounds *inbound.Store
	Forward  *forward.Store
	Profiles *profile.Store
}

func (s *Stores) wireAccess() {
	s.Nodes = node.NewStore(s.DB, s.Box)
	s.Teams = team.NewStore(s.DB, s.Box)
	s.Accounts.OnDelete(s.Teams.ForgetUser)
	s.Access = access.NewStore(s.DB, s.Teams, s.Nodes, s.Policy.Policy)
	s.Accounts.OnDelete(access.ForgetUser)
	s.Traffic = traffic.NewStore(s.DB, s.Nodes, s.Access, s.Zone)
	s.Inbounds = inbound.NewStore(s.DB, s.Box, s.Nodes, s.Access, s.Traffic)
	s.Forward = forward.NewStore(s.DB, s.Nodes, s.Access, s.ForwardGuard)
	s.Profiles = &profile.Store{Accounts: s.Accounts, Nodes: s.Nodes, Access: s.Access, Forward: s.Forward}
	s.jobs = append(s.jobs,
		Job{Name: "tidy-access", Every: time.Minute, Shared: true, Run: s.Access.Tidy},
		Job{Name: "sweep-online", Every: time.Hour, Shared: true, Run: s.Inbounds.Sweep},
		Job{Name: "prune-traffic", Every: time.Hour, Shared: true, Run: s.Traffic.Prune},
	)
}

func (s *Stores) entitledFeatures(ctx context.Context, userID int64) ([]feature.Key, error) {
	return s.Access.EntitledFeatures(ctx, userID)
}
