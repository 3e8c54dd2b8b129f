package inbound

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/node"
)

// muster is whom one node serves. It is kept between polls, so that a change to one user costs the reading of one user.
type muster struct {
	node      node.Node
	endpoints []node.Endpoint
	cursor    int64
	members   map[int64]member
}

// member is a user whom an entitlement to the node names. Over quota they have no endpoints.
type member struct {
	endpointIDs    []int64
	speed, devices int
	// until is when the clock alone changes this, or the zero time.
	until time.Time
}

// refresh reads again the users who changed or ran out, or everyone if the change was wider. If it fails, the muster is as it was.
func (s *Store) refresh(ctx context.Context, m *muster, nodeID int64, now time.Time) error {
	changes, changesErr := changelog.Since(ctx, s.db, m.cursor)
	catalog, catalogErr := s.nodes.Catalog(ctx)
	if err := errors.Join(changesErr, catalogErr); err != nil {
		return err
	}
	on, _ := catalog.Node(nodeID)
	due := append([]int64{}, changes.UserIDs...)
	for id, member := range m.members {
		if !member.until.IsZero() && !now.Before(member.until) {
			due = append(due, id)
		}
	}
	endpoints := catalog.Endpoints(nodeID)
	if !changes.Narrow || len(due) > changelog.MaxFollowed || on != m.node || !slices.Equal(endpoints, m.endpoints) {
		due = nil
	} else if len(due) == 0 {
		return nil
	}
	members, err := s.readMembers(ctx, catalog, on, due, now)
	if err != nil {
		return err
	}
	if due == nil {
		m.members = make(map[int64]member, len(members))
	}
	for _, id := range due {
		delete(m.members, id)
	}
	maps.Copy(m.members, members)
	m.node, m.endpoints, m.cursor = on, endpoints, changes.Cursor
	return nil
}

// readMembers reads some users, or all for nil.
func (s *Store) readMembers(ctx context.Context, catalog *node.Catalog, on node.Node, userIDs []int64, now time.Time) (map[int64]member, error) {
	holdings, holdingsErr := s.access.HoldingsOn(ctx, access.OnNode(on.ID, ""), userIDs)
	terms, termsErr := s.access.TermsOfAll(ctx, userIDs)
	quotaOf, quotasErr := s.traffic.QuotasOn(ctx, on, userIDs, now)
	if err := errors.Join(holdingsErr, termsErr, quotasErr); err != nil {
		return nil, err
	}
	members := make(map[int64]member, len(holdings))
	for id, held := range holdings {
		limits := terms[id].Limits(access.ServiceNodes, now)
		one := member{speed: limits.SpeedMbps, devices: limits.Devices, until: access.Sooner(held.NextChange(now), terms[id].NextChange(now))}
		if quota := quotaOf(id); quota.Exhausted() {
			one.until = access.Sooner(one.until, quota.Period.End)
		} else {
			one.endpointIDs = servedBy(held.Cells(catalog, on.ID, now))
		}
		members[id] = one
	}
	return members, nil
}

func servedBy(cells []access.Cell) (endpointIDs []int64) {
	for _, cell := range cells {
		if cell.Ticked() && !cell.Paused() {
			endpointIDs = append(endpointIDs, cell.Endpoint.ID)
		}
	}
	return endpointIDs
}
