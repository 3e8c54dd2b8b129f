// Package usage reads the books that package ledger keeps: calls, and reports made from their rollups.
// It writes nothing.
package usage

import "github.com/stile-console/stile/models/db"

// Store reads usage.
type Store struct{ db *db.DB }

// NewStore makes the store.
func NewStore(d *db.DB) *Store { return &Store{db: d} }
