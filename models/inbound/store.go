// Package inbound is the panel's side of a node daemon: what an endpoint runs, whom it serves, and who is connected.
package inbound

import (
	"context"
	"sync"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/traffic"
)

// Store serves daemons.
type Store struct {
	db      *db.DB
	box     *secret.Box
	nodes   *node.Store
	access  *access.Store
	plans   *plan.Store
	traffic *traffic.Store

	credentials *db.Snapshot[map[int64]string]
	rosters     *db.TimedCache[int64, map[int64]Roster]
	setups      *db.Cache[int64, nodeSetup]
	usersByNode sync.Map // node id → *nodeUsers, which only the loading of its rosters touches
	lastBeats   sync.Map // endpoint id → time.Time
	// checkedRosters holds the version against which each endpoint's sessions were last checked.
	checkedRosters sync.Map // endpoint id → string
}

// NewStore makes the store.
func NewStore(
	d *db.DB, box *secret.Box, nodes *node.Store, entitlements *access.Store, plans *plan.Store, quotas *traffic.Store,
) *Store {
	s := &Store{db: d, box: box, nodes: nodes, access: entitlements, plans: plans, traffic: quotas}
	s.credentials = db.NewSnapshot(d, s.loadCredentials, account.Topic)
	s.rosters = db.NewTimedCache(d, s.loadRosters, account.Topic, node.Topic, changelog.Topic, traffic.Topic)
	s.setups = db.NewCache(d, s.loadSetup, node.Topic)
	return s
}

// loadCredentials gives the uuid of every user who is not disabled.
func (s *Store) loadCredentials(ctx context.Context) (map[int64]string, error) {
	users, err := db.All[account.User](s.db.Read(ctx).Select("id", "proxy_uuid").Where("status = ?", account.Active))
	credentials := make(map[int64]string, len(users))
	for i := 0; i < len(users) && err == nil; i++ {
		credentials[users[i].ID], err = s.box.Open(users[i].ProxyUUID)
	}
	return credentials, err
}
