package ledger

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

const (
	// pruneChunk keeps transactions short, to leave room for the writer's.
	pruneChunk = 2000
	// responseLife is how long a response can be continued. Upstreams keep theirs for 30 days.
	responseLife = 31 * DaySeconds
	// markLife is the longest window, and a day for clocks that disagree.
	markLife = longestWindowSeconds + DaySeconds
	// horizonID is the id of the one row of usage_horizons.
	horizonID = 1
)

// horizon is the second before which events may have been pruned.
type horizon struct{ ID, StartSecond int64 }

func (horizon) TableName() string { return "usage_horizons" }

func readHorizon(query *gorm.DB) (int64, error) {
	var found horizon
	err := query.Find(&found).Error
	return found.StartSecond, err
}

// Prune deletes the events of the whole UTC days before a cutoff, and never one that a window counts.
// Rollups, totals and statements stay.
func (l *Ledger) Prune(ctx context.Context, cutoff time.Time) error {
	oldestInWindow := l.db.Now().Unix() - longestWindowSeconds
	second := RoundDown(min(cutoff.Unix(), oldestInWindow), DaySeconds)
	if err := l.moveHorizon(ctx, second); err != nil {
		return err
	}
	for {
		deleted, err := l.pruneSome(ctx, second)
		if err != nil {
			return err
		}
		if deleted < pruneChunk {
			return nil
		}
	}
}

func (l *Ledger) moveHorizon(ctx context.Context, second int64) error {
	return l.db.Write(ctx, func(tx *db.Tx) error {
		earlier, err := readHorizon(tx.Locked())
		if err != nil {
			return err
		}
		return tx.Upsert(&horizon{ID: horizonID, StartSecond: max(earlier, second)}, "start_second")
	})
}

func (l *Ledger) pruneSome(ctx context.Context, second int64) (deleted int, err error) {
	old := l.db.Read(ctx).Model(&Event{}).
		Where("started_at < ? AND charged_second < ? AND state <> ?", second*1e6, second, Reserved)
	var ids []int64
	if err := old.Order("started_at").Limit(pruneChunk).Pluck("id", &ids).Error; err != nil {
		return 0, err
	}
	if len(ids) == 0 {
		return 0, nil
	}
	return len(ids), l.exec(ctx, "DELETE FROM usage_events WHERE id IN "+idList(ids))
}

// Tidy deletes what no rule reads any more: marks that have left the longest window, old responses and dead processes.
func (l *Ledger) Tidy(ctx context.Context) error {
	now := l.db.Now().Unix()
	if err := l.deleteMarksBefore(ctx, now-markLife); err != nil {
		return err
	}
	if err := l.exec(ctx, "DELETE FROM usage_responses WHERE created_second < ?", now-responseLife); err != nil {
		return err
	}
	return l.exec(ctx, "DELETE FROM usage_processes WHERE seen_second < ?", now-DaySeconds)
}

func (l *Ledger) deleteMarksBefore(ctx context.Context, second int64) error {
	const oldestMark = "(SELECT MIN(charged_second) FROM usage_marks WHERE usage_marks.user_id = usage_accounts.user_id)"
	var userIDs []int64
	err := l.db.Read(ctx).Model(&totals{}).Where(oldestMark+" < ?", second).Pluck("user_id", &userIDs).Error
	if err != nil {
		return err
	}
	for _, userID := range userIDs {
		err := l.exec(ctx, "DELETE FROM usage_marks WHERE user_id = ? AND charged_second < ?", userID, second)
		if err != nil {
			return err
		}
	}
	return nil
}

// exec runs one command in a transaction of its own.
func (l *Ledger) exec(ctx context.Context, command string, args ...any) error {
	return l.db.Write(ctx, func(tx *db.Tx) error { return tx.Exec(command, args...).Error })
}
