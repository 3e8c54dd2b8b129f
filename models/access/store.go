// Package access answers "may this user use that, and why?": start at resolver.go.
// It owns entitlements and the Node quotas matrix. It reads teams, and package plan keeps entitlements in it.
//
// A function that takes a transaction is a step for another area to build on. A Store method owns its transaction.
package access

import (
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/team"
)

const (
	maxNameLength = 80
	// MaxSubjects bounds one grant or assignment to many.
	MaxSubjects = 1000
)

// Store reads and changes access.
type Store struct {
	db       *db.DB
	nodes    *node.Store
	policy   func() *feature.Policy
	features *db.Cache[int64, *Holdings]
}

// NewStore makes the store, and has it follow teams and nodes. The policy says which features can be granted.
func NewStore(d *db.DB, teams *team.Store, nodes *node.Store, policy func() *feature.Policy) *Store {
	s := &Store{db: d, nodes: nodes, policy: policy}
	s.features = db.NewCache(d, s.loadFeatures, changelog.Topic)
	teams.OnDelete(forgetTeam)
	teams.OnPurge(forgetTeam)
	nodes.OnDelete(forgetMachine)
	return s
}
