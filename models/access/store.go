// Package access answers "may this user use that, and why?". It owns entitlements and what makes them: teams, plans and subscriptions.
//
// A function that takes a transaction is a step for another area to build on. A Store method owns its transaction.
package access

import (
	"context"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/node"
)

// Topic changes with any entitlement, exclusion, team, plan or subscription.
const Topic db.Topic = "access"

const (
	lockName      = "access"
	maxNameLength = 80
	// MaxSubjects bounds one grant or assignment to many.
	MaxSubjects = 1000
)

// Store reads and changes access.
type Store struct {
	db       *db.DB
	box      *secret.Box
	nodes    *node.Store
	policy   func() *feature.Policy
	terms    *db.Cache[int64, Terms]
	allTerms *db.Snapshot[map[int64]Terms]
	features *db.Cache[int64, *Holdings]
}

// NewStore makes the store. The policy says which features can be granted.
func NewStore(d *db.DB, box *secret.Box, nodes *node.Store, policy func() *feature.Policy) *Store {
	s := &Store{db: d, box: box, nodes: nodes, policy: policy}
	s.terms = db.NewCache(d, s.loadTerms, Topic)
	s.allTerms = db.NewSnapshot(d, func(ctx context.Context) (map[int64]Terms, error) { return readTerms(d.Read(ctx), nil) }, Topic)
	s.features = db.NewCache(d, func(ctx context.Context, userID int64) (*Holdings, error) {
		return readHoldingsOf(d.Read(ctx), userID, scope{resourceType: ResourceFeature})
	}, Topic)
	nodes.OnDelete(forgetMachine)
	return s
}

// begin makes changes to access take turns across replicas, since every rule here spans several tables.
// It notes the users whose access may change; a caller that learns them later notes them itself.
func begin(tx *db.Tx, userIDs ...int64) error {
	tx.Touch(Topic)
	return NoteChange(tx, userIDs...)
}

// change runs work that may change anyone's access, in a transaction that holds the lock.
func change[T any](ctx context.Context, s *Store, work func(tx *db.Tx) (T, error)) (T, error) {
	return changeFor(ctx, s, anyone, work)
}

// changeFor is change for work that touches the access of one user alone.
func changeFor[T any](ctx context.Context, s *Store, userID int64, work func(tx *db.Tx) (T, error)) (T, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (T, error) {
		if err := begin(tx, userID); err != nil {
			var none T
			return none, err
		}
		return work(tx)
	})
}

// write is changeFor for work with no result.
func (s *Store) write(ctx context.Context, userID int64, work func(tx *db.Tx) error) error {
	_, err := changeFor(ctx, s, userID, func(tx *db.Tx) (struct{}, error) { return struct{}{}, work(tx) })
	return err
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
