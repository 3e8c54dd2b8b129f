package db

import (
	"context"
	"time"
)

type lock struct {
	Name      string `gorm:"primaryKey"`
	HeldUntil time.Time
}

// LockName waits for every other transaction that locked the name. It guards rules that no single row stands for.
func (tx *Tx) LockName(name string) error {
	return tx.Upsert(&lock{Name: name, HeldUntil: time.Unix(0, 0)}, "name")
}

// Claim reports whether this process is the first to ask for a job since its last period ended.
func (d *DB) Claim(ctx context.Context, job string, period time.Duration) (bool, error) {
	return Make(ctx, d, func(tx *Tx) (bool, error) {
		if err := tx.LockName(job); err != nil {
			return false, err
		}
		result := tx.Model(&lock{}).Where("name = ? AND held_until <= ?", job, tx.Now).Update("held_until", tx.Now.Add(period))
		return result.RowsAffected == 1, result.Error
	})
}
