package db

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

// SyncEvery is how often a server looks for changes made elsewhere. It keeps the promise of two seconds with room to spare.
const SyncEvery = 500 * time.Millisecond

// Topic names a body of data that is cached as one. Each model declares its own.
type Topic string

type revision struct {
	Topic    Topic `gorm:"primaryKey"`
	Revision int64
}

// revisions counts, in memory, the changes that this process knows of.
type revisions struct {
	local sync.Map // Topic → *atomic.Int64

	syncing sync.Mutex
	stored  map[Topic]int64
}

// Touch marks topics as changed. Caches drop them at the commit, and other processes at their next Sync.
func (tx *Tx) Touch(topics ...Topic) { tx.touched = append(tx.touched, topics...) }

// Revision grows whenever one of the topics changes. It costs no query.
func (d *DB) Revision(topics ...Topic) int64 {
	var sum int64
	for _, topic := range topics {
		sum += d.revisions.counter(topic).Load()
	}
	return sum
}

// Sync notices what other processes have changed.
func (d *DB) Sync(ctx context.Context) error {
	d.revisions.syncing.Lock()
	defer d.revisions.syncing.Unlock()
	var rows []revision
	if err := d.Read(ctx).Find(&rows).Error; err != nil {
		return err
	}
	stored := make(map[Topic]int64, len(rows))
	for _, row := range rows {
		stored[row.Topic] = row.Revision
		if d.revisions.stored[row.Topic] != row.Revision {
			d.revisions.counter(row.Topic).Add(1)
		}
	}
	d.revisions.stored = stored
	return nil
}

// storeRevisions runs last and in a fixed order, so these busy rows are locked briefly and cannot deadlock.
func (tx *Tx) storeRevisions() error {
	slices.Sort(tx.touched)
	tx.touched = slices.Compact(tx.touched)
	increment := clause.OnConflict{DoUpdates: clause.Set{{Column: clause.Column{Name: "revision"}, Value: gorm.Expr("revision + 1")}}}
	for _, topic := range tx.touched {
		if err := tx.Clauses(increment).Create(&revision{Topic: topic, Revision: 1}).Error; err != nil {
			return err
		}
	}
	return nil
}

func (r *revisions) bump(topics []Topic) {
	for _, topic := range topics {
		r.counter(topic).Add(1)
	}
}

func (r *revisions) counter(topic Topic) *atomic.Int64 {
	counter, ok := r.local.Load(topic)
	if !ok {
		counter, _ = r.local.LoadOrStore(topic, new(atomic.Int64))
	}
	return counter.(*atomic.Int64)
}
