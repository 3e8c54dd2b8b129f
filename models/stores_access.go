package models

import (
	"context"
	"time"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/node"
)

// AccessStores are the stores behind entitlements and nodes.
type AccessStores struct {
	Nodes  *node.Store
	Access *access.Store
}

func (s *Stores) wireAccess() {
	s.Nodes = node.NewStore(s.DB, s.Box)
	s.Access = access.NewStore(s.DB, s.Box, s.Nodes, s.Policy.Policy)
	s.Accounts.OnDelete(access.ForgetUser)
	s.jobs = append(s.jobs, Job{Name: "tidy-access", Every: time.Minute, Shared: true, Run: s.Access.Tidy})
}

func (s *Stores) entitledFeatures(ctx context.Context, userID int64) ([]feature.Key, error) {
	return s.Access.EntitledFeatures(ctx, userID)
}
