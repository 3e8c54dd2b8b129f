package node

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

// DeletedDays is how long a deleted node or endpoint still answers its daemon.
// A daemon that gets an error keeps its users, so it has to be told that it serves nobody.
const DeletedDays = 30

// deletion is when something was deleted, and the token that its daemon had then.
type deletion struct {
	TokenHash string
	DeletedAt time.Time
}

type deletedNode struct {
	ID       int64
	Node     Node     `gorm:"serializer:json"`
	Deletion deletion `gorm:"embedded"`
}

type deletedEndpoint struct {
	ID       int64
	Endpoint Endpoint `gorm:"serializer:json"`
	Secrets  secret.Sealed
	Deletion deletion `gorm:"embedded"`
}

func forgetBefore(now time.Time) time.Time { return now.Add(-DeletedDays * 24 * time.Hour) }

func (d deletion) answers(now time.Time) bool { return d.DeletedAt.After(forgetBefore(now)) }

func (s *Store) deletionOn(tx *db.Tx, on Node) (deletion, error) {
	token, err := s.Token(on)
	return deletion{TokenHash: secret.Hash(token), DeletedAt: tx.Now}, err
}

// rememberNode keeps what the daemon of a node that is about to be deleted will ask for.
func (s *Store) rememberNode(tx *db.Tx, id int64) error {
	on, err := db.ByID[Node](tx.Locked(), id)
	if err != nil {
		return err
	}
	endpoints, err := db.All[Endpoint](tx.Where("node_id = ?", id))
	if err != nil {
		return err
	}
	if err := s.rememberEndpoints(tx, on, endpoints...); err != nil {
		return err
	}
	deleted, err := s.deletionOn(tx, on)
	if err != nil {
		return err
	}
	return tx.Create(&deletedNode{Node: on, Deletion: deleted}).Error
}

func (s *Store) rememberEndpoints(tx *db.Tx, on Node, endpoints ...Endpoint) error {
	deleted, err := s.deletionOn(tx, on)
	if err != nil {
		return err
	}
	rows := make([]deletedEndpoint, len(endpoints))
	for i, endpoint := range endpoints {
		rows[i] = deletedEndpoint{Endpoint: endpoint, Secrets: endpoint.Secrets, Deletion: deleted}
	}
	return db.Insert(tx, rows)
}

// PruneDeleted forgets the deleted nodes and endpoints that no longer answer, and their keys.
// No answer changes, so it drops no cache.
func (s *Store) PruneDeleted(ctx context.Context) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		cutoff := forgetBefore(tx.Now)
		if err := tx.Where("deleted_at <= ?", cutoff).Delete(&deletedEndpoint{}).Error; err != nil {
			return err
		}
		return tx.Where("deleted_at <= ?", cutoff).Delete(&deletedNode{}).Error
	})
}
