// Package traffic counts the bytes that users move through nodes, and holds them to their quotas and pools.
// Limits go by counted bytes: the true ones times the percentage that their node had then.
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

// Topic changes with any quota or cycle, and when traffic takes someone to a limit or halves their pool.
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
	plans.StartTrafficWith(storeBaselines)
	nodes.OnDelete(keepHoursOfDeleted)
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

// less takes one amount from another, down to nothing.
func (b Bytes) less(other Bytes) Bytes {
	return Bytes{Up: max(b.Up-other.Up, 0), Down: max(b.Down-other.Down, 0)}
}

// Prune deletes old hourly figures and baselines. Quotas do not depend on them.
func (s *Store) Prune(ctx context.Context) error {
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return err
	}
	cutoff := s.db.Now().AddDate(0, 0, -keptDays).Unix()
	for _, one := range catalog.Nodes {
		if err := s.db.Write(ctx, func(tx *db.Tx) error {
			const old = "node_id = ? AND hour_start < ?"
			if err := tx.Where(old, one.ID, cutoff).Delete(&userHour{}).Error; err != nil {
				return err
			}
			return tx.Where(old, one.ID, cutoff).Delete(&nodeHour{}).Error
		}); err != nil {
			return err
		}
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if err := tx.Table(deletedHours).Where("hour_start < ?", cutoff).Delete(&userHour{}).Error; err != nil {
			return err
		}
		return tx.Where("cycle_start < ?", cutoff).Delete(&baseline{}).Error
	})
}
