package demo

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/bytesize"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/traffic"
)

// addPool sells one pool over all nodes, of which one counts double. One subscriber has used it up, and root has
// reset the traffic of another user.
func (s *accessSeed) addPool(ctx context.Context) {
	tokyo, frankfurt := s.nodeIDs[0], s.nodeIDs[1]
	s.Clock.Ago(30 * time.Minute)
	s.did(s.Nodes.Update(ctx, frankfurt, node.Input{TrafficPercent: new(200)}))
	traveller, err := s.Plans.Create(ctx, plan.Input{
		Name: new("Traveller"), Slug: new("traveller"), Description: new("Every node, from the day you buy it."),
		Type: new(plan.TypeNode), Price: new(5 * money.Dollar), IsPublic: new(true), SortOrder: new(3),
		Template: &plan.Template{NodeIDs: s.nodeIDs},
		Limits:   &plan.Limits{TotalTrafficBytes: 30 * bytesize.GiB, TrafficCycle: plan.CycleTerm},
	})
	s.did(traveller, err)
	user := s.Users[4]
	s.did(s.Plans.Subscribe(ctx, plan.Assignment{Subject: access.OfUser(user.ID), PlanID: traveller.ID}))
	s.did(nil, s.Traffic.Count(ctx, tokyo, map[int64]traffic.Bytes{user.ID: {Down: 12 * bytesize.GiB}}))
	s.did(nil, s.Traffic.Count(ctx, frankfurt, map[int64]traffic.Bytes{user.ID: {Down: 9 * bytesize.GiB}}))
	s.did(s.Traffic.Reset(ctx, s.Users[5].ID, traffic.ResetInput{NodeID: &tokyo}))
}
