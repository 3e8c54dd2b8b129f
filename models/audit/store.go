package audit

import (
	"context"
	"time"

	"github.com/stile-console/stile/models/db"
)

// Store reads the audit log.
type Store struct{ db *db.DB }

// NewStore makes the store.
func NewStore(d *db.DB) *Store { return &Store{db: d} }

// Filter narrows the log. Empty fields match all.
type Filter struct {
	Search     string
	TargetType string
	TargetID   int64
	From, To   *time.Time
}

// List reads a page of the log.
func (s *Store) List(ctx context.Context, filter Filter, paging db.Paging) (db.Page[Event], error) {
	query := db.Search(s.db.Read(ctx), filter.Search, "actor_name", "action", "before_json", "after_json")
	query = db.Filter(db.Filter(query, "target_type", filter.TargetType), "target_id", filter.TargetID)
	if filter.From != nil {
		query = query.Where("created_at >= ?", filter.From)
	}
	if filter.To != nil {
		query = query.Where("created_at < ?", filter.To)
	}
	return db.List(query, paging, func(event Event) int64 { return event.ID })
}

// TargetTypes names the kinds of thing that the log speaks of.
func (s *Store) TargetTypes(ctx context.Context) ([]string, error) {
	var types []string
	err := s.db.Read(ctx).Model(&Event{}).Distinct().Order("target_type").Pluck("target_type", &types).Error
	return types, err
}

// Prune deletes the events before an instant, in batches that keep other writers waiting only briefly.
func (s *Store) Prune(ctx context.Context, before time.Time) error {
	for {
		old, err := db.All[Event](s.db.Read(ctx).Select("id").Where("created_at < ?", before).Limit(db.BatchSize))
		if err != nil || len(old) == 0 {
			return err
		}
		if err := s.db.Write(ctx, func(tx *db.Tx) error { return tx.Delete(&old).Error }); err != nil {
			return err
		}
	}
}
