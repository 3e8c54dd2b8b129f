// Package forward holds users' port-forwarding rules, and tells agents which of them to keep open.
package forward

import (
	"github.com/stile-console/stile/internal/forwarder"
	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// topic changes when a rule is made or deleted.
const topic db.Topic = "forwarding"

// Store reads and changes rules.
type Store struct {
	db     *db.DB
	nodes  *node.Store
	access *access.Store
	plans  *plan.Store
	guard  outbound.Guard
	orders *db.TimedCache[int64, forwarder.Orders]
}

// NewStore makes the store. The guard checks targets.
func NewStore(d *db.DB, nodes *node.Store, entitlements *access.Store, plans *plan.Store, guard outbound.Guard) *Store {
	s := &Store{db: d, nodes: nodes, access: entitlements, plans: plans, guard: guard}
	s.orders = db.NewTimedCache(d, s.loadOrders, topic, account.Topic, node.Topic, changelog.Topic)
	return s
}
