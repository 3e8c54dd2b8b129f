package node

import (
	"cmp"
	"context"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/internal/hostname"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// Node is a proxy server.
type Node struct {
	ID     int64         `json:"id"`
	Name   string        `json:"name"`
	Host   string        `json:"host"`
	Token  secret.Sealed `json:"-"`
	Paused bool          `json:"paused"`
	cycle.Cycle
	// PollSeconds is how often the daemon fetches its users and reports traffic, and so how long a cut can take.
	PollSeconds int `json:"poll_seconds"`
	// TrafficPercent is how much of each byte counts toward quotas and pools.
	TrafficPercent int `json:"traffic_percent"`
	// SortOrder places the node in lists and subscriptions: lowest first, then oldest.
	SortOrder int       `json:"sort_order"`
	Version   int64     `json:"version"`
	CreatedAt time.Time `json:"created_at"`
}

// PollInterval is PollSeconds as a duration.
func (n Node) PollInterval() time.Duration { return time.Duration(n.PollSeconds) * time.Second }

// Input creates or changes a node.
type Input struct {
	Name           *string `json:"name"`
	Host           *string `json:"host"`
	Paused         *bool   `json:"paused"`
	ResetDay       *int    `json:"reset_day"`
	ResetTimeZone  *string `json:"reset_time_zone"`
	PollSeconds    *int    `json:"poll_seconds"`
	TrafficPercent *int    `json:"traffic_percent"`
	SortOrder      *int    `json:"sort_order"`
	Version        *int64  `json:"version"`
}

func (in Input) applyTo(node *Node) error {
	check.Assign(&node.Name, in.Name)
	check.Assign(&node.Host, in.Host)
	check.Assign(&node.Paused, in.Paused)
	check.Assign(&node.ResetDay, in.ResetDay)
	check.Assign(&node.ResetTimeZone, in.ResetTimeZone)
	check.Assign(&node.PollSeconds, in.PollSeconds)
	check.Assign(&node.TrafficPercent, in.TrafficPercent)
	check.Assign(&node.SortOrder, in.SortOrder)
	return cmp.Or(
		check.Name("name", &node.Name, maxNameLength),
		hostname.Clean("host", &node.Host),
		node.Check(),
		check.Between("poll_seconds", node.PollSeconds, 1, maxPollSeconds),
		check.Between("traffic_percent", node.TrafficPercent, 0, MaxTrafficPercent),
		check.Between("sort_order", node.SortOrder, -maxSortOrder, maxSortOrder),
	)
}

// Get reads a node.
func (s *Store) Get(ctx context.Context, id int64) (Node, error) {
	return db.ByID[Node](s.db.Read(ctx), id)
}

// Token gives the token of a node's daemon.
func (s *Store) Token(node Node) (string, error) { return s.box.Open(node.Token) }

// Create adds a node, with a new token for its daemon.
func (s *Store) Create(ctx context.Context, in Input) (Node, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Node, error) {
		node := Node{
			Token: s.box.Seal(secret.Token()), Cycle: cycle.Monthly, PollSeconds: DefaultPollSeconds,
			TrafficPercent: DefaultTrafficPercent, Version: 1, CreatedAt: tx.Now,
		}
		if err := in.applyTo(&node); err != nil {
			return node, err
		}
		if err := tx.Create(&node).Error; err != nil {
			return node, err
		}
		tx.Touch(Topic)
		return node, audit.Record(tx, "node.create", node.ID, nil, node)
	})
}

// Update changes a node.
func (s *Store) Update(ctx context.Context, id int64, in Input) (Node, error) {
	return change(ctx, s, "node.update", id, func(_ *db.Tx, node *Node) error {
		return cmp.Or(db.NextVersion(&node.Version, in.Version), in.applyTo(node))
	})
}

// RotateToken gives a node a new token, and ends the old one.
func (s *Store) RotateToken(ctx context.Context, id int64) (Node, error) {
	return change(ctx, s, "node.rotate_token", id, func(_ *db.Tx, node *Node) error {
		node.Token = s.box.Seal(secret.Token())
		return db.NextVersion(&node.Version, nil)
	})
}

// Delete removes a node with its endpoints, grants, quotas and traffic. Its daemon is told to serve nobody.
func (s *Store) Delete(ctx context.Context, id int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if err := s.runDeleteHooks(tx, KindNode, id); err != nil {
			return err
		}
		if err := s.rememberNode(tx, id); err != nil {
			return err
		}
		return remove[Node](tx, "node.delete", id)
	})
}

// change edits one locked row and records it.
func change[T any](ctx context.Context, s *Store, action string, id int64, edit func(tx *db.Tx, row *T) error) (T, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (T, error) {
		tx.Touch(Topic)
		return audit.Edit(tx, action, id, func(row *T) error { return edit(tx, row) })
	})
}

func remove[T any](tx *db.Tx, action string, id int64) error {
	tx.Touch(Topic)
	_, err := audit.Delete[T](tx, action, id)
	return err
}
