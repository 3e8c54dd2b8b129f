package models

import (
	"context"
	"time"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/forward"
	"github.com/stile-console/stile/models/inbound"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/profile"
	"github.com/stile-console/stile/models/team"
	"github.com/stile-console/stile/models/traffic"
)

// AccessStores are the stores behind entitlements and nodes.
type AccessStores struct {
	Nodes    *node.Store
	Teams    *team.Store
	Access   *access.Store
	Plans    *plan.Store
	Traffic  *traffic.Store
	Inbounds *inbound.Store
	Forward  *forward.Store
	Profiles *profile.Store
}

func (s *Stores) wireAccess() {
	s.Nodes = node.NewStore(s.DB, s.Box)
	s.Teams = team.NewStore(s.DB, s.Box)
	s.Access = access.NewStore(s.DB, s.Teams, s.Nodes, s.Policy.Policy)
	s.Plans = plan.NewStore(s.DB, s.Access, s.Teams, s.Nodes)
	s.Accounts.OnDelete(s.Teams.ForgetUser)
	s.Accounts.OnDelete(access.ForgetUser)
	s.Accounts.OnDelete(s.Plans.ForgetUser)
	s.Policy.OnForget(access.ForgetFeature)
	s.Policy.OnForget(plan.ForgetFeature)
	s.Traffic = traffic.NewStore(s.DB, s.Nodes, s.Plans, s.Zone)
	s.Inbounds = inbound.NewStore(s.DB, s.Box, s.Nodes, s.Access, s.Plans, s.Traffic)
	s.Forward = forward.NewStore(s.DB, s.Nodes, s.Access, s.Plans, s.ForwardGuard)
	s.Profiles = &profile.Store{
		Accounts: s.Accounts, Nodes: s.Nodes, Access: s.Access, Forward: s.Forward, Plans: s.Plans,
		Templates: profile.NewTemplates(s.DB), DB: s.DB,
	}
	s.jobs = append(s.jobs,
		Job{Name: "tidy-access", Every: time.Minute, Shared: true, Run: s.TidyAccess},
		Job{Name: "prune-deleted-nodes", Every: time.Hour, Shared: true, Run: s.Nodes.PruneDeleted},
		Job{Name: "sweep-online", Every: time.Hour, Shared: true, Run: s.Inbounds.Sweep},
		Job{Name: "prune-traffic", Every: time.Hour, Shared: true, Run: s.Traffic.Prune},
	)
}

// TidyAccess stores what the clock has already decided. No answer changes, so it drops no cache,
// and nothing depends on when it runs.
func (s *Stores) TidyAccess(ctx context.Context) error {
	return s.DB.Write(ctx, func(tx *db.Tx) error {
		for _, step := range []func(*db.Tx) error{changelog.Lock, plan.Tidy, access.Tidy, team.Tidy, changelog.Tidy} {
			if err := step(tx); err != nil {
				return err
			}
		}
		return nil
	})
}
