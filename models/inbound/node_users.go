package inbound

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// nodeUsers is whom one node serves.
// It is kept between polls, so that a change to one user costs the reading of one user.
type nodeUsers struct {
	node      node.Node
	endpoints []node.Endpoint
	cursor    int64
	users     map[int64]nodeUser
}

// nodeUser is a user whom an entitlement to the node names. Over quota they have no endpoints.
type nodeUser struct {
	endpointIDs    []int64
	speed, devices int
	// until is when the clock alone changes this, or the zero time.
	until time.Time
}

// refresh reads again the users who changed or ran out, or everyone if the change was wider.
// If it fails, the users are as they were.
func (s *Store) refresh(ctx context.Context, known *nodeUsers, nodeID int64, now time.Time) error {
	changes, err := changelog.Since(ctx, s.db, known.cursor)
	if err != nil {
		return err
	}
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return err
	}
	on, _ := catalog.Node(nodeID)
	endpoints := catalog.Endpoints(nodeID)
	due := slices.Concat(changes.UserIDs, known.runOut(now))
	nodeChanged := on != known.node || !slices.Equal(endpoints, known.endpoints)
	everyone := nodeChanged || !changes.Narrow || len(due) > changelog.MaxFollowed
	if everyone {
		due = nil
	} else if len(due) == 0 {
		return nil
	}
	users, err := s.readUsers(ctx, catalog, on, due, now)
	if err != nil {
		return err
	}
	if everyone {
		known.users = make(map[int64]nodeUser, len(users))
	}
	for _, id := range due {
		delete(known.users, id)
	}
	maps.Copy(known.users, users)
	known.node = on
	known.endpoints = endpoints
	known.cursor = changes.Cursor
	return nil
}

// runOut lists the users whom the clock alone has changed.
func (n *nodeUsers) runOut(now time.Time) []int64 {
	var ids []int64
	for id, user := range n.users {
		if !user.until.IsZero() && !now.Before(user.until) {
			ids = append(ids, id)
		}
	}
	return ids
}

// readUsers reads some users, or all for nil.
func (s *Store) readUsers(
	ctx context.Context, catalog *node.Catalog, on node.Node, userIDs []int64, now time.Time,
) (map[int64]nodeUser, error) {
	holdings, err := s.access.HoldingsOn(ctx, access.OnNode(on.ID, ""), userIDs)
	if err != nil {
		return nil, err
	}
	plans, err := s.plans.OfUsers(ctx, userIDs)
	if err != nil {
		return nil, err
	}
	quotaOf, err := s.traffic.QuotasOn(ctx, on, userIDs, now)
	if err != nil {
		return nil, err
	}
	users := make(map[int64]nodeUser, len(holdings))
	for id, held := range holdings {
		limits := plans[id].Limits(plan.ServiceNodes, now)
		user := nodeUser{speed: limits.SpeedMbps, devices: limits.Devices}
		user.until = clock.Sooner(held.NextChange(now), plans[id].NextChange(now))
		if quota := quotaOf(id); quota.Exhausted() {
			user.until = clock.Sooner(user.until, quota.NextTurn())
		} else {
			user.endpointIDs = servedBy(held.Cells(catalog, on.ID, now))
		}
		users[id] = user
	}
	return users, nil
}

func servedBy(cells []access.Cell) (endpointIDs []int64) {
	for _, cell := range cells {
		if cell.Ticked() && !cell.Paused() {
			endpointIDs = append(endpointIDs, cell.Endpoint.ID)
		}
	}
	return endpointIDs
}
