package importer

import (
	"context"
	"database/sql"
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/glebarez/sqlite"
	"github.com/go-sql-driver/mysql"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
)

// sourceRow is a row of the other panel, as text. Forks differ in their columns, so a missing one reads as empty.
type sourceRow map[string]string

func (r sourceRow) number(column string) int64 {
	number, _ := strconv.ParseInt(r[column], 10, 64) // Missing is 0.
	return number
}

func (r sourceRow) isTrue(column string) bool { return r[column] == "1" || r[column] == "true" }

func (r sourceRow) isSoftDeleted() bool { return r["deleted_at"] != "" }

// sourceTables holds the four tables that matter, by name.
type sourceTables map[string][]sourceRow

func loadOneAPI(ctx context.Context, job Job) (sourceTables, error) {
	if job.Source == "" {
		directory, err := os.MkdirTemp("", "stile-import-")
		if err != nil {
			return nil, err
		}
		defer os.RemoveAll(directory)
		job.Source = filepath.Join(directory, "source.db")
		if err := os.WriteFile(job.Source, job.Data, 0o600); err != nil {
			return nil, err
		}
	}
	pool, err := openSource(job.Source)
	if err != nil {
		return nil, err
	}
	defer pool.Close()
	tables, err := loadTables(ctx, pool)
	if err != nil {
		return nil, fault.Invalid("", "This could not be read as a one-api or new-api database: %s", check.Clip(err.Error(), 200))
	}
	return tables, nil
}

func openSource(source string) (*sql.DB, error) {
	if _, err := os.Stat(source); err == nil {
		return sql.Open(sqlite.DriverName, "file:"+(&url.URL{Path: filepath.ToSlash(source)}).EscapedPath()+"?mode=ro&_pragma=busy_timeout(10000)")
	} else if !strings.ContainsAny(source, "@(") && !strings.Contains(source, "://") {
		return nil, err
	}
	config, err := db.ParseMySQL(source)
	if err != nil {
		return nil, err
	}
	connector, err := mysql.NewConnector(config)
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(connector), nil
}

// loadTables reads in one transaction, so that a panel that is still running gives one consistent state.
func loadTables(ctx context.Context, pool *sql.DB) (sourceTables, error) {
	tx, err := pool.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	defer func() { _ = tx.Rollback() }() // Nothing was written.
	tables := sourceTables{}
	for name, order := range map[string]string{"users": " ORDER BY id, quota", "tokens": " ORDER BY id", "channels": " ORDER BY id", "options": ""} {
		if tables[name], err = loadRows(ctx, tx, "SELECT * FROM `"+name+"`"+order); err != nil {
			return nil, err
		}
	}
	return tables, nil
}

func loadRows(ctx context.Context, tx *sql.Tx, query string) ([]sourceRow, error) {
	rows, err := tx.QueryContext(ctx, query)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	cells, targets := make([]sql.NullString, len(columns)), make([]any, len(columns))
	for i := range cells {
		targets[i] = &cells[i]
	}
	var loaded []sourceRow
	for err == nil && rows.Next() {
		err = rows.Scan(targets...)
		row := sourceRow{}
		for i, column := range columns {
			row[column] = strings.TrimSpace(cells[i].String)
		}
		loaded = append(loaded, row)
	}
	return loaded, errors.Join(err, rows.Err())
}
