// Package plan owns plans, subscriptions, quotes and paid terms.
// A subscription gives access only through the entitlements that it keeps in package access.
// Every start, extension, shortening and ending of one goes through settle.
//
// What takes a transaction is a step for another area to build on. What takes a context owns its transaction.
package plan

import (
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/team"
)

// Store reads and changes plans and subscriptions.
type Store struct {
	db         *db.DB
	access     *access.Store
	nodes      *node.Store
	ofUser     *db.Cache[int64, UserPlans]
	ofEveryone *db.Snapshot[map[int64]UserPlans]

	trafficSince TrafficReader
	startTraffic TrafficStarter
	hasCodes     CodeFinder
}

// NewStore makes the store, and has it follow teams and nodes.
func NewStore(d *db.DB, entitlements *access.Store, teams *team.Store, nodes *node.Store) *Store {
	s := &Store{db: d, access: entitlements, nodes: nodes}
	s.ofUser = db.NewCache(d, s.loadUser, changelog.Topic)
	s.ofEveryone = db.NewSnapshot(d, s.loadEveryone, changelog.Topic)
	teams.OnJoin(coverMembers)
	teams.OnLeave(s.keepUsageOfLeaver)
	teams.OnDelete(s.endWithTeam)
	teams.OnPurge(s.forgetTeam)
	nodes.OnDelete(forgetMachine)
	return s
}
