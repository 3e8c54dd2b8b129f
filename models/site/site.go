// Package site holds the general settings that root edits in the console.
package site

import (
	"cmp"
	"context"
	"strconv"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

const topic db.Topic = "site"

const (
	defaultName = "Stile"
	// minRetentionDays covers the longest spend window, which is computed from events.
	minRetentionDays = 30
	maxRetentionDays = 36500
)

// Settings are the general settings.
type Settings struct {
	Name string `json:"site_name"`
	// MaxConcurrentCalls limits each user's running relay calls; 0 is no limit.
	MaxConcurrentCalls int `json:"max_concurrent_calls"`
	// RetentionDays is how long usage events and audit rows are kept; 0 is for ever.
	RetentionDays int `json:"retention_days"`
}

// RetentionCutoff gives the instant before which events may go, or false when all are kept.
func (s Settings) RetentionCutoff(now time.Time) (time.Time, bool) {
	return now.AddDate(0, 0, -max(s.RetentionDays, minRetentionDays)), s.RetentionDays > 0
}

// Store holds the settings.
type Store struct {
	db      *db.DB
	current *db.Snapshot[Settings]
}

// NewStore makes the store.
func NewStore(d *db.DB) *Store {
	return &Store{db: d, current: db.NewSnapshot(d, func(ctx context.Context) (Settings, error) { return read(d.Read(ctx)) }, topic)}
}

// Get gives the settings with no query. While the database is away it gives the last ones read.
func (s *Store) Get(ctx context.Context) Settings {
	settings, _ := s.current.Get(ctx)
	settings.Name = cmp.Or(settings.Name, defaultName)
	return settings
}

// Save replaces the settings.
func (s *Store) Save(ctx context.Context, settings Settings) error {
	if err := cmp.Or(
		check.Line("site_name", &settings.Name, 60),
		check.Between("max_concurrent_calls", settings.MaxConcurrentCalls, 0, 100_000),
	); err != nil {
		return err
	}
	if days := settings.RetentionDays; days != 0 && (days < minRetentionDays || days > maxRetentionDays) {
		return fault.Invalid("retention_days", "Enter 0 to keep everything, or a number from %d to %d.", minRetentionDays, maxRetentionDays)
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		before, err := read(tx.DB)
		if err != nil {
			return err
		}
		if err := tx.WriteSettings(nil, map[string]string{
			"site_name":            settings.Name,
			"max_concurrent_calls": strconv.Itoa(settings.MaxConcurrentCalls),
			"retention_days":       strconv.Itoa(settings.RetentionDays),
		}); err != nil {
			return err
		}
		tx.Touch(topic)
		return audit.Record(tx, "settings.update", 0, before, settings)
	})
}

func read(query *gorm.DB) (Settings, error) {
	rows, err := db.ReadSettings(query)
	// A missing or unreadable number is 0, which is off.
	calls, _ := strconv.Atoi(rows["max_concurrent_calls"])
	days, _ := strconv.Atoi(rows["retention_days"])
	return Settings{Name: rows["site_name"], MaxConcurrentCalls: calls, RetentionDays: days}, err
}

// Pruning makes a job that prunes what is past the retention, and does nothing while all is kept.
func (s *Store) Pruning(prune func(ctx context.Context, cutoff time.Time) error) func(ctx context.Context) error {
	return func(ctx context.Context) error {
		cutoff, limited := s.Get(ctx).RetentionCutoff(s.db.Now())
		if !limited {
			return nil
		}
		return prune(ctx, cutoff)
	}
}
