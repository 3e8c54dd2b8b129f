// Package team owns teams, their members and their invitation links.
// It knows nothing of what a team holds: packages access and plan follow it through its hooks.
package team

import (
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

// Hook is a step of another area, run in the transaction that changes a team.
type Hook func(tx *db.Tx, teamID int64) error

// LeaveHook is a Hook that is told who leaves.
type LeaveHook func(tx *db.Tx, member Member) error

// Store reads and changes teams.
type Store struct {
	db  *db.DB
	box *secret.Box

	onJoin, onDelete, onPurge []Hook
	onLeave                   []LeaveHook
}

// NewStore makes the store.
func NewStore(d *db.DB, box *secret.Box) *Store { return &Store{db: d, box: box} }

// OnJoin adds a step that runs once a user has joined.
func (s *Store) OnJoin(hook Hook) { s.onJoin = append(s.onJoin, hook) }

// OnLeave adds a step that runs before a member leaves or is removed.
func (s *Store) OnLeave(hook LeaveHook) { s.onLeave = append(s.onLeave, hook) }

// OnDelete adds a step that runs when a team is marked as deleted, while it still has its members.
func (s *Store) OnDelete(hook Hook) { s.onDelete = append(s.onDelete, hook) }

// OnPurge adds a step that runs before a team's row goes, and its history with it.
func (s *Store) OnPurge(hook Hook) { s.onPurge = append(s.onPurge, hook) }

func runHooks(tx *db.Tx, hooks []Hook, teamID int64) error {
	for _, hook := range hooks {
		if err := hook(tx, teamID); err != nil {
			return err
		}
	}
	return nil
}
