// Package db opens the database, and gives the other models their transactions, caches and paging.
package db

import (
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/stile-console/stile/internal/clock"
)

// Engine is a kind of database. Its value names its folder of migrations.
type Engine string

// The engines.
const (
	SQLite Engine = "sqlite"
	MySQL  Engine = "mysql"
)

// Config says which database to open.
type Config struct {
	// URL selects MySQL. When it is empty, Path names the SQLite file.
	URL  string
	Path string
	// Clock defaults to the system's.
	Clock clock.Clock
	Log   *slog.Logger
}

// DB is an open database.
type DB struct {
	Engine Engine
	Log    *slog.Logger
	// Readers and Writers are the pools under Read and Write, for hot paths that prepare their own statements.
	// On SQLite, Writers has a single connection.
	Readers, Writers *sql.DB
	// Batches is the ledger's pool. On MySQL it alone takes several statements at once; on SQLite it is Writers.
	Batches *sql.DB

	read, write *gorm.DB
	clock       clock.Clock
	revisions   revisions
	statements  atomic.Int64
}

// Open connects, and brings the schema up to date.
func Open(ctx context.Context, config Config) (*DB, error) {
	d, err := Connect(ctx, config)
	if err != nil {
		return nil, err
	}
	if err := d.migrate(ctx); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	if err := d.Sync(ctx); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

// Connect connects and leaves the schema as it is.
func Connect(ctx context.Context, config Config) (*DB, error) {
	d := &DB{Engine: SQLite, Log: config.Log, clock: config.Clock}
	if d.clock == nil {
		d.clock = time.Now
	}
	if d.Log == nil {
		d.Log = slog.New(slog.DiscardHandler)
	}
	connect, source := d.connectSQLite, config.Path
	if config.URL != "" {
		d.Engine, connect, source = MySQL, d.connectMySQL, config.URL
	}
	if err := connect(ctx, source); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

// Close releases the connections.
func (d *DB) Close() error {
	if d.Writers == nil {
		return nil
	}
	return errors.Join(d.Readers.Close(), d.Writers.Close(), d.Batches.Close())
}

// Now tells the time as it would be stored.
func (d *DB) Now() time.Time { return Time(d.clock()) }

// Time gives an instant as both engines store it: in UTC, and cut to microseconds.
func Time(moment time.Time) time.Time { return moment.UTC().Truncate(time.Microsecond) }

// OptionalTime is Time for an instant that may be nil.
func OptionalTime(moment *time.Time) *time.Time {
	if moment == nil {
		return nil
	}
	return new(Time(*moment))
}

// Read starts a query outside any transaction. Inside Write, use the transaction.
func (d *DB) Read(ctx context.Context) *gorm.DB {
	return d.read.WithContext(ctx)
}

// ReadTogether runs reads that must agree with each other, on one snapshot of the database.
func (d *DB) ReadTogether(ctx context.Context, read func(query *gorm.DB) error) error {
	options := &sql.TxOptions{}
	if d.Engine == MySQL {
		options.Isolation = sql.LevelRepeatableRead
	}
	return d.Read(ctx).Transaction(read, options)
}

// Statements counts what has been sent through GORM, so that tests can hold a page to a fixed number of queries.
func (d *DB) Statements() int64 { return d.statements.Load() }

func (d *DB) gormConfig() *gorm.Config {
	return &gorm.Config{
		Logger:                 statementCounter{Interface: logger.Discard, count: &d.statements},
		NowFunc:                d.Now,
		SkipDefaultTransaction: true,
		DisableAutomaticPing:   true,
		CreateBatchSize:        BatchSize,
	}
}

// statementCounter stands in for GORM's logger, which would print the secrets in a statement.
type statementCounter struct {
	logger.Interface
	count *atomic.Int64
}

func (c statementCounter) Trace(context.Context, time.Time, func() (string, int64), error) {
	c.count.Add(1)
}
