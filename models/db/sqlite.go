package db

import (
	"context"
	"database/sql"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/glebarez/sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
)

const sqliteReaders = 4

func (d *DB) connectSQLite(ctx context.Context, path string) error {
	// Made here so that only its owner can read it; SQLite gives its side files the same mode.
	if file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600); err == nil {
		if err := file.Close(); err != nil {
			return err
		}
	}
	source := "file:" + (&url.URL{Path: filepath.ToSlash(path)}).EscapedPath() +
		"?_time_format=sqlite&_pragma=busy_timeout(10000)&_pragma=foreign_keys(1)"
	// The last three keep the ledger's busy pages and its statement journals in memory, and copy each page out of the log less often.
	writers, err := sql.Open(sqlite.DriverName, source+"&_txlock=immediate&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)"+
		"&_pragma=cache_size(-16000)&_pragma=temp_store(MEMORY)&_pragma=wal_autocheckpoint(4000)")
	if err != nil {
		return err
	}
	readers, err := sql.Open(sqlite.DriverName, source+"&_pragma=query_only(1)")
	if err != nil {
		return err
	}
	d.Writers, d.Readers, d.Batches = writers, readers, writers
	writers.SetMaxOpenConns(1)
	readers.SetMaxOpenConns(sqliteReaders)
	readers.SetMaxIdleConns(sqliteReaders)
	if err := writers.PingContext(ctx); err != nil {
		return fmt.Errorf("open %s: %w", path, err)
	}
	if d.write, err = gorm.Open(utcDialector{sqlite.Dialector{Conn: writers}}, d.gormConfig()); err != nil {
		return err
	}
	d.read, err = gorm.Open(utcDialector{sqlite.Dialector{Conn: readers}}, d.gormConfig())
	return err
}

// utcDialector binds every time in UTC. SQLite compares times as text, so another zone would sort wrongly.
type utcDialector struct{ sqlite.Dialector }

func (u utcDialector) BindVarTo(writer clause.Writer, statement *gorm.Statement, value any) {
	if pointer, ok := value.(*time.Time); ok && pointer != nil {
		value = *pointer
	}
	if moment, ok := value.(time.Time); ok && len(statement.Vars) > 0 {
		statement.Vars[len(statement.Vars)-1] = moment.UTC()
	}
	u.Dialector.BindVarTo(writer, statement, value)
}
