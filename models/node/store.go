// Package node holds the machines that carry traffic: nodes with their endpoints, and forward agents.
package node

import (
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

// Topic changes with any node, endpoint or agent.
const Topic db.Topic = "nodes"

// nodeOrder is how nodes are listed everywhere.
const nodeOrder = "sort_order, id"

const (
	maxNameLength  = 80
	maxPort        = 65535
	maxPollSeconds = 3600
	maxSortOrder   = 1_000_000
	// DefaultTrafficPercent counts every byte once.
	DefaultTrafficPercent = 100
	// MaxTrafficPercent counts every byte a hundred times.
	MaxTrafficPercent = 10_000
	// DefaultPollSeconds is the poll interval of a node that names none.
	DefaultPollSeconds = 30
)

// Kind tells nodes from agents. Its values are the resource types of entitlements.
type Kind string

// The kinds.
const (
	KindNode  Kind = "node"
	KindAgent Kind = "forward_agent"
)

// DeleteHook clears what refers to a node or an agent without a foreign key.
type DeleteHook func(tx *db.Tx, kind Kind, id int64) error

// Store reads and changes nodes, endpoints and agents.
type Store struct {
	db       *db.DB
	box      *secret.Box
	catalog  *db.Snapshot[*Catalog]
	daemons  *db.Snapshot[*daemons]
	onDelete []DeleteHook
}

// NewStore makes the store.
func NewStore(d *db.DB, box *secret.Box) *Store {
	s := &Store{db: d, box: box}
	s.catalog = db.NewSnapshot(d, s.loadCatalog, Topic)
	s.daemons = db.NewSnapshot(d, s.loadDaemons, Topic)
	return s
}

// OnDelete adds a hook that runs first in the transaction of a deletion.
func (s *Store) OnDelete(hook DeleteHook) { s.onDelete = append(s.onDelete, hook) }

func (s *Store) runDeleteHooks(tx *db.Tx, kind Kind, id int64) error {
	tx.Touch(Topic)
	for _, hook := range s.onDelete {
		if err := hook(tx, kind, id); err != nil {
			return err
		}
	}
	return nil
}
