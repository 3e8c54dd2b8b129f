package db

import (
	"context"
	"database/sql"
	"math/rand/v2"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/stile-console/stile/internal/fault"
)

const deadlockRetries = 8

// Tx is a write transaction. An exported store method owns it, and helpers take it.
//
// SQLite runs one at a time. MySQL runs them side by side at READ COMMITTED,
// so take a lock (Locked, LockName) before reading what a write depends on.
type Tx struct {
	*gorm.DB
	Engine Engine
	// Now is the one instant at which everything in the transaction happens.
	Now time.Time

	touched     []Topic
	afterCommit []func()
}

// Write runs work in a transaction. After a deadlock it runs work again, so work must have no other effects.
func (d *DB) Write(ctx context.Context, work func(tx *Tx) error) error {
	for attempt := 1; ; attempt++ {
		err := d.writeOnce(ctx, work)
		if !IsDeadlock(err) || attempt > deadlockRetries {
			return err
		}
		time.Sleep(rand.N(time.Duration(attempt) * 10 * time.Millisecond))
	}
}

// Make is Write for work that has a result.
func Make[T any](ctx context.Context, d *DB, work func(tx *Tx) (T, error)) (T, error) {
	var result T
	err := d.Write(ctx, func(tx *Tx) (err error) {
		result, err = work(tx)
		return err
	})
	return result, err
}

func (d *DB) writeOnce(ctx context.Context, work func(tx *Tx) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	options := &sql.TxOptions{}
	if d.Engine == MySQL {
		options.Isolation = sql.LevelReadCommitted
	}
	tx := &Tx{Engine: d.Engine}
	// Once begun, a transaction ends by its own result: a caller who hangs up must not leave its outcome unknown.
	err := d.write.WithContext(context.WithoutCancel(ctx)).Transaction(func(inner *gorm.DB) error {
		tx.DB, tx.Now = inner, d.Now()
		if err := work(tx); err != nil {
			return err
		}
		return tx.storeRevisions()
	}, options)
	if err != nil {
		return err
	}
	d.revisions.bump(tx.touched)
	for _, action := range tx.afterCommit {
		action()
	}
	return nil
}

// Try runs work that a rule may refuse. If one does, Try undoes the work and gives the refusal,
// and the transaction can go on.
func (tx *Tx) Try(work func() error) (refusal *fault.Error, err error) {
	if err := tx.Exec("SAVEPOINT attempt").Error; err != nil {
		return nil, err
	}
	err = work()
	refusal = fault.From(err)
	if refusal == nil {
		return nil, err
	}
	return refusal, tx.Exec("ROLLBACK TO SAVEPOINT attempt").Error
}

// Context is the caller's context, which carries the audit actor.
func (tx *Tx) Context() context.Context { return tx.Statement.Context }

// AfterCommit runs an action once the transaction is durable, and never if it fails.
func (tx *Tx) AfterCommit(action func()) { tx.afterCommit = append(tx.afterCommit, action) }

// Locked starts a query whose rows stay locked until the transaction ends.
func (tx *Tx) Locked() *gorm.DB {
	return tx.Clauses(clause.Locking{Strength: clause.LockingStrengthUpdate}).Session(&gorm.Session{})
}

// Upsert inserts rows, and where their primary key is taken overwrites the named columns.
func (tx *Tx) Upsert(rows any, columns ...string) error {
	return tx.Clauses(clause.OnConflict{DoUpdates: clause.AssignmentColumns(columns)}).Create(rows).Error
}

// Store writes every column of a row that exists. GORM's Updates would skip zero values, and its Save would insert.
func (tx *Tx) Store(row any) error {
	return tx.Select("*").Updates(row).Error
}

// Insert adds rows, which may be none.
func Insert[T any](tx *Tx, rows []T) error {
	if len(rows) == 0 {
		return nil
	}
	return tx.Create(&rows).Error
}
