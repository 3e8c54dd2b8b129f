package usage

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

const (
	pruneChunk = 2000
	// responseLife is how long a response can be continued. Upstreams keep theirs for 30 days.
	responseLife = 31 * daySeconds
	// markLife is the longest window, and a day for clocks that disagree.
	markLife = 31 * daySeconds
)

type horizon struct{ ID, StartSecond int64 }

func (horizon) TableName() string { return "usage_horizons" }

// horizonOf gives the second before which events may have been pruned.
func horizonOf(query *gorm.DB) (int64, error) {
	var found horizon
	err := query.Find(&found).Error
	return found.StartSecond, err
}

// Prune deletes the events of the whole UTC days before a cutoff, and never one that a window counts. Rollups, totals and statements stay.
func (s *Store) Prune(ctx context.Context, cutoff time.Time) error {
	second := floor(min(cutoff.Unix(), s.db.Now().Unix()-spans[len(spans)-1].seconds), daySeconds)
	err := s.db.Write(ctx, func(tx *db.Tx) error {
		earlier, err := horizonOf(tx.Locked())
		if err != nil {
			return err
		}
		return tx.Upsert(&horizon{ID: 1, StartSecond: max(earlier, second)}, "start_second")
	})
	// Short transactions leave room for the ledger's.
	for deleted := pruneChunk; err == nil && deleted == pruneChunk; {
		var ids []int64
		old := s.db.Read(ctx).Model(&Event{}).Where("started_at < ? AND charged_second < ? AND state <> ?", second*1e6, second, Reserved)
		if err = old.Order("started_at").Limit(pruneChunk).Pluck("id", &ids).Error; err == nil && len(ids) > 0 {
			err = s.db.Write(ctx, func(tx *db.Tx) error { return tx.Exec("DELETE FROM usage_events WHERE id IN " + idList(ids)).Error })
		}
		deleted = len(ids)
	}
	return err
}

// Tidy deletes what no rule reads any more: marks that have left the longest window, old responses and dead processes.
func (s *Store) Tidy(ctx context.Context) error {
	now := s.db.Now().Unix()
	var userIDs []int64
	oldest := "(SELECT MIN(charged_second) FROM usage_marks WHERE usage_marks.user_id = usage_accounts.user_id)"
	if err := s.db.Read(ctx).Model(&totals{}).Where(oldest+" < ?", now-markLife).Pluck("user_id", &userIDs).Error; err != nil {
		return err
	}
	for _, userID := range userIDs {
		if err := s.remove(ctx, &mark{}, "user_id = ? AND charged_second < ?", userID, now-markLife); err != nil {
			return err
		}
	}
	if err := s.remove(ctx, &Response{}, "created_second < ?", now-responseLife); err != nil {
		return err
	}
	return s.remove(ctx, &process{}, "seen_second < ?", now-daySeconds)
}

func (s *Store) remove(ctx context.Context, model any, condition string, args ...any) error {
	return s.db.Write(ctx, func(tx *db.Tx) error { return tx.Where(condition, args...).Delete(model).Error })
}
