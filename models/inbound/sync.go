package inbound

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/nodesync"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

// deletedSetup is the cursor's setup for a node that is gone.
const deletedSetup = "deleted"

// Sync takes a stile-node's news, and answers with what has changed since its cursor.
// It keeps nothing between calls, so a daemon may reach a different replica each time.
func (s *Store) Sync(ctx context.Context, on node.Node, request nodesync.Request) (nodesync.Orders, error) {
	if err := s.takeNews(ctx, on, request); err != nil {
		return nodesync.Orders{}, err
	}
	orders, err := s.changesSince(ctx, on.ID, request)
	if err != nil {
		return nodesync.Orders{}, err
	}
	if request.Status != nil {
		if orders.Elsewhere, err = s.addressesElsewhere(ctx, on.ID); err != nil {
			return nodesync.Orders{}, err
		}
	}
	orders.ReportSeconds = int(min(on.PollInterval(), nodesync.MaxReportInterval).Seconds())
	orders.Now = s.db.Now()
	return orders, nil
}

// ServeNobody gives the orders for a node that has been deleted.
func (s *Store) ServeNobody(known nodesync.Cursor) nodesync.Orders {
	return nodesync.Orders{
		Cursor:        nodesync.Cursor{Setup: deletedSetup},
		Whole:         known.Setup != deletedSetup,
		Now:           s.db.Now(),
		ReportSeconds: int(nodesync.MaxReportInterval.Seconds()),
	}
}

func (s *Store) takeNews(ctx context.Context, on node.Node, request nodesync.Request) error {
	if request.Report != nil {
		if err := s.countReport(ctx, on.ID, *request.Report); err != nil {
			return err
		}
	}
	if request.Status == nil {
		return nil
	}
	return s.storeStatus(ctx, on.ID, *request.Status)
}

func (s *Store) changesSince(ctx context.Context, nodeID int64, request nodesync.Request) (nodesync.Orders, error) {
	changes, err := changelog.Since(ctx, s.db, request.Cursor.Change)
	if err != nil {
		return nodesync.Orders{}, err
	}
	setup, err := s.setups.Get(ctx, nodeID)
	if err != nil {
		return nodesync.Orders{}, err
	}
	userIDs := usersToRead(changes, request)
	if changes.Narrow && len(userIDs) == 0 && setup.hash == request.Cursor.Setup {
		return nodesync.Orders{Cursor: request.Cursor}, nil
	}
	// The daemon may have had newer orders from another replica, and would keep whatever this one says.
	if err := s.db.Sync(ctx); err != nil {
		return nodesync.Orders{}, err
	}
	if setup, err = s.setups.Get(ctx, nodeID); err != nil {
		return nodesync.Orders{}, err
	}
	orders := nodesync.Orders{Cursor: nodesync.Cursor{Change: changes.Cursor, Setup: setup.hash}}
	if !changes.Narrow || setup.hash != request.Cursor.Setup {
		orders.Whole = true
		orders.Endpoints = setup.endpoints
		err := s.addUsers(ctx, &orders, setup, nil)
		return orders, err
	}
	for batch := range slices.Chunk(userIDs, db.BatchSize) {
		if err := s.addUsers(ctx, &orders, setup, batch); err != nil {
			return nodesync.Orders{}, err
		}
	}
	return orders, nil
}

// usersToRead lists those who changed, those whom the clock has changed, and those whose remaining bytes have.
func usersToRead(changes changelog.Changes, request nodesync.Request) []int64 {
	userIDs := slices.Concat(changes.UserIDs, request.Due)
	if request.Report != nil {
		userIDs = slices.AppendSeq(userIDs, maps.Keys(request.Report.Traffic))
	}
	slices.Sort(userIDs)
	return slices.Compact(userIDs)
}

// addUsers puts each of some users in the orders, as served or as gone. For nil it lists all who are served.
func (s *Store) addUsers(ctx context.Context, orders *nodesync.Orders, setup nodeSetup, userIDs []int64) error {
	users, err := s.readUsers(ctx, setup.catalog, setup.node, userIDs, s.db.Now())
	if err != nil {
		return err
	}
	credentials, err := s.credentials.Get(ctx)
	if err != nil {
		return err
	}
	if userIDs == nil {
		userIDs = slices.Sorted(maps.Keys(users))
	}
	for _, id := range userIDs {
		user := users[id]
		mayBeServed := len(user.grants) > 0 || !user.until.IsZero()
		if mayBeServed && credentials[id] != "" {
			orders.Users = append(orders.Users, user.listed(id, credentials[id]))
		} else if !orders.Whole {
			orders.Gone = append(orders.Gone, id)
		}
	}
	return nil
}

// listed leaves out the credential of someone who is only waiting for their next cycle.
func (u nodeUser) listed(id int64, uuid string) nodesync.User {
	if len(u.grants) == 0 {
		return nodesync.User{ID: id, RecheckAt: millisOrNever(&u.until)}
	}
	return nodesync.User{
		ID: id, UUID: uuid, Grants: u.grants, SpeedMbps: u.speed, Devices: u.devices, Left: u.left,
		RecheckAt: millisOrNever(&u.until),
	}
}

func millisOrNever(moment *time.Time) int64 {
	if moment == nil || moment.IsZero() {
		return 0
	}
	return moment.UnixMilli()
}
