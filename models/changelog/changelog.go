// Package changelog makes changes to teams, entitlements and plans take turns, and logs whose access each may alter.
// Caches follow its topic, and the nodes' lists of users follow its log.
package changelog

import (
	"context"
	"slices"

	"github.com/stile-console/stile/models/db"
)

const (
	// Topic changes with any team, entitlement, exclusion, plan or subscription.
	Topic db.Topic = "access"
	// Anyone in place of a user's id says that a change may alter every user's access.
	Anyone int64 = 0
	// MaxFollowed is the longest run of changes that is worth following one by one.
	MaxFollowed = db.MaxPageSize

	lockName = "access"
)

type change struct{ ID, ChangedUser int64 }

func (change) TableName() string { return "access_changes" }

// Write runs work that may change one user's access, or Anyone's, in a transaction that has begun as Begin says.
func Write(ctx context.Context, d *db.DB, userID int64, work func(tx *db.Tx) error) error {
	return d.Write(ctx, func(tx *db.Tx) error {
		if err := Begin(tx, userID); err != nil {
			return err
		}
		return work(tx)
	})
}

// Make is Write for work that has a result.
func Make[T any](ctx context.Context, d *db.DB, userID int64, work func(tx *db.Tx) (T, error)) (T, error) {
	return db.Make(ctx, d, func(tx *db.Tx) (none T, _ error) {
		if err := Begin(tx, userID); err != nil {
			return none, err
		}
		return work(tx)
	})
}

// Begin takes the lock, drops the caches at the commit, and notes the users whose access may change.
// A caller that learns them later notes them itself.
func Begin(tx *db.Tx, userIDs ...int64) error {
	tx.Touch(Topic)
	return Note(tx, userIDs...)
}

// Lock makes changes take turns across replicas, since every rule of access spans several tables.
func Lock(tx *db.Tx) error { return tx.LockName(lockName) }

// Note logs that what nodes must do for some users has changed.
// It takes the lock, so the log is in the order of commits.
func Note(tx *db.Tx, userIDs ...int64) error {
	if err := Lock(tx); err != nil {
		return err
	}
	changes := make([]change, len(userIDs))
	for i, id := range userIDs {
		changes[i].ChangedUser = id
	}
	return db.Insert(tx, changes)
}

// Changes is a stretch of the log. If it is not Narrow, anyone's access may have changed.
type Changes struct {
	Narrow  bool
	UserIDs []int64
	Cursor  int64
}

// Since reads the log after an earlier reading's cursor. Afterwards every cache is at least as new as what it gives.
func Since(ctx context.Context, d *db.DB, cursor int64) (Changes, error) {
	rows, err := db.All[change](d.Read(ctx).Where("id >= ?", cursor).Order("id DESC").Limit(MaxFollowed))
	if err != nil {
		return Changes{}, err
	}
	if len(rows) == 0 && cursor > 0 {
		// The log is shorter than it was, so a backup has been restored.
		restored, err := Since(ctx, d, 0)
		return Changes{Cursor: restored.Cursor}, err
	}
	rows = slices.DeleteFunc(rows, func(row change) bool { return row.ID == cursor })
	if len(rows) == 0 {
		return Changes{Narrow: true, Cursor: cursor}, nil
	}
	newest := rows[0].ID
	changes := Changes{Narrow: newest-cursor <= MaxFollowed, Cursor: newest}
	for _, row := range rows {
		changes.UserIDs = append(changes.UserIDs, row.ChangedUser)
		if row.ChangedUser == Anyone {
			changes.Narrow = false
		}
	}
	return changes, d.Sync(ctx)
}

// Tidy deletes the changes that are too old to be followed.
func Tidy(tx *db.Tx) error {
	var newest change
	if err := tx.Order("id DESC").Limit(1).Find(&newest).Error; err != nil {
		return err
	}
	return tx.Where("id < ?", newest.ID-MaxFollowed).Delete(&change{}).Error
}
