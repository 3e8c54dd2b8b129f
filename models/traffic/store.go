// Package traffic counts the bytes that users move through nodes, and holds them to their quotas.
package traffic

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// Topic changes with any quota or cycle, and when traffic takes someone to their limit.
const Topic db.Topic = "quotas"

// keptDays is how long hourly figures stay. It covers the longest cycle and the charts.
const keptDays = 92

// Store reads and changes quotas and traffic.
type Store struct {
	db       *db.DB
	nodes    *node.Store
	plans    *plan.Store
	calendar *cycle.Calendar
}

// NewStore makes the store, and lets plans read their traffic. The zone is that of cycles which name none.
func NewStore(d *db.DB, nodes *node.Store, plans *plan.Store, zone *time.Location) *Store {
	plans.ReadTrafficWith(underPlanSince)
	return &Store{db: d, nodes: nodes, plans: plans, calendar: cycle.NewCalendar(zone)}
}

// noteChange makes the nodes look at some users again.
func noteChange(tx *db.Tx, userIDs ...int64) error {
	if len(userIDs) == 0 {
		return nil
	}
	tx.Touch(Topic)
	return changelog.Note(tx, userIDs...)
}

// Bytes is an amount of traffic, as the user sees its directions.
type Bytes struct {
	Up   int64 `gorm:"column:up_bytes"`
	Down int64 `gorm:"column:down_bytes"`
}

// Total is what counts toward a quota.
func (b Bytes) Total() int64 { return b.Up + b.Down }

// Plus adds two amounts.
func (b Bytes) Plus(other Bytes) Bytes { return Bytes{Up: b.Up + other.Up, Down: b.Down + other.Down} }

// Prune deletes old hourly figures. Quotas do not depend on them.
func (s *Store) Prune(ctx context.Context) error {
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return err
	}
	for _, one := range catalog.Nodes {
		if err := s.db.Write(ctx, func(tx *db.Tx) error {
			const old = "node_id = ? AND hour_start < ?"
			cutoff := tx.Now.AddDate(0, 0, -keptDays).Unix()
			if err := tx.Where(old, one.ID, cutoff).Delete(&userHour{}).Error; err != nil {
				return err
			}
			return tx.Where(old, one.ID, cutoff).Delete(&nodeHour{}).Error
		}); err != nil {
			return err
		}
	}
	return nil
}
