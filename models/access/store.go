// Package access answers "may this user use that, and why?". It owns entitlements and what makes them: teams, plans and subscriptions.
//
// A function that takes a transaction is a step for another area to build on. A Store method owns its transaction.
package access

import (
	"context"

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
	terms    *db.Cache[int64, Terms]
	allTerms *db.Snapshot[map[int64]Terms]
	features *db.Cache[int64, *Holdings]
}

// NewStore makes the store. The policy says which features can be granted.
func NewStore(d *db.DB, teams *team.Store, nodes *node.Store, policy func() *feature.Policy) *Store {
	s := &Store{db: d, nodes: nodes, policy: policy}
	s.terms = db.NewCache(d, s.loadTerms, changelog.Topic)
	s.allTerms = db.NewSnapshot(d, func(ctx context.Context) (map[int64]Terms, error) { return readTerms(d.Read(ctx), nil) }, changelog.Topic)
	s.features = db.NewCache(d, func(ctx context.Context, userID int64) (*Holdings, error) {
		return readHoldingsOf(d.Read(ctx), userID, scope{resourceType: ResourceFeature})
	}, changelog.Topic)
	nodes.OnDelete(forgetMachine)
	teams.OnJoin(func(tx *db.Tx, id int64) error { return markCovered(tx, OfTeam(id).rows) })
	teams.OnDelete(emptyTeam)
	teams.OnPurge(func(tx *db.Tx, id int64) error { return forgetSubject(tx, OfTeam(id)) })
	return s
}

// run runs statements in order, and stops at the first failure.
func run(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}
