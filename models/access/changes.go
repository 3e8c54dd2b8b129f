package access

import (
	"context"

	"github.com/stile-console/stile/models/db"
)

const (
	// anyone stands for every user in the log of changes.
	anyone int64 = 0
	// MaxChanges is the longest run of changes that is worth following one by one.
	MaxChanges = db.MaxPageSize
)

type accessChange struct{ ID, ChangedUser int64 }

// reach is whose access a change to a subject's holdings may alter.
func (s Subject) reach() int64 {
	if s.SubjectType == SubjectUser {
		return s.SubjectID
	}
	return anyone
}

// NoteChange logs that what nodes must do for some users has changed. It takes the lock, so the log is in the order of commits.
func NoteChange(tx *db.Tx, userIDs ...int64) error {
	changes := make([]accessChange, len(userIDs))
	for i, id := range userIDs {
		changes[i].ChangedUser = id
	}
	return run(func() error { return tx.LockName(lockName) }, func() error { return insert(tx, changes) })
}

// Changes is a stretch of the log. If it is not Narrow, anyone's access may have changed.
type Changes struct {
	Narrow  bool
	UserIDs []int64
	Cursor  int64
}

// ChangesSince reads the log after an earlier reading's cursor. Afterwards every cache is at least as new as what it gives.
func (s *Store) ChangesSince(ctx context.Context, cursor int64) (Changes, error) {
	rows, err := db.All[accessChange](s.db.Read(ctx).Where("id > ?", cursor).Order("id DESC").Limit(MaxChanges))
	changes := Changes{Narrow: true, Cursor: cursor}
	if err != nil || len(rows) == 0 {
		return changes, err
	}
	changes.Cursor, changes.Narrow = rows[0].ID, rows[0].ID-cursor <= MaxChanges
	for _, row := range rows {
		changes.UserIDs, changes.Narrow = append(changes.UserIDs, row.ChangedUser), changes.Narrow && row.ChangedUser != anyone
	}
	return changes, s.db.Sync(ctx)
}

func forgetOldChanges(tx *db.Tx) error {
	var newest accessChange
	if err := tx.Order("id DESC").Limit(1).Find(&newest).Error; err != nil {
		return err
	}
	return tx.Where("id < ?", newest.ID-MaxChanges).Delete(&accessChange{}).Error
}
