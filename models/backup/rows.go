package backup

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/stile-console/stile/models/db"
)

const (
	// batchBytes keeps a statement far below MySQL's packet limit, even with every byte escaped.
	batchBytes = 1 << 20
	// SQLite's driver binds the parameters of a long statement slowly.
	sqliteBatchValues = 200
	mysqlBatchValues  = 20_000
)

// Rows replaces every row of one database with one consistent state of another that has the same schema, in one transaction.
func Rows(ctx context.Context, from, to *db.DB, progress Progress) error {
	tables, err := sharedTables(ctx, from, to)
	if err != nil {
		return err
	}
	var options sql.TxOptions
	if from.Engine == db.MySQL {
		options = sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true}
	}
	source, err := from.Readers.BeginTx(ctx, &options)
	if err != nil {
		return err
	}
	defer func() { _ = source.Rollback() }() // Nothing was written.
	c := copier{source: source, batchValues: sqliteBatchValues, progress: progress}
	prelude := []string{"PRAGMA defer_foreign_keys = ON"}
	if to.Engine == db.MySQL {
		prelude, c.batchValues = []string{"SET foreign_key_checks = 0"}, mysqlBatchValues
	}
	for _, table := range tables {
		prelude = append(prelude, "DELETE FROM `"+table+"`")
	}
	if c.target, err = to.Writers.BeginTx(ctx, nil); err != nil {
		return err
	}
	defer func() { _ = c.target.Rollback() }() // After a commit this does nothing.
	for _, statement := range prelude {
		if _, err := c.target.ExecContext(ctx, statement); err != nil {
			return err
		}
	}
	for _, table := range tables {
		if err := c.copyTable(ctx, table); err != nil {
			return fmt.Errorf("copy %s: %w", table, err)
		}
	}
	if err := c.target.Commit(); err != nil {
		return err
	}
	return copyCounters(ctx, from, to)
}

type copier struct {
	source, target *sql.Tx
	batchValues    int
	progress       Progress
}

func (c copier) copyTable(ctx context.Context, table string) error {
	var done, total int64
	if err := c.source.QueryRowContext(ctx, "SELECT COUNT(*) FROM `"+table+"`").Scan(&total); err != nil || total == 0 {
		return err
	}
	rows, err := c.source.QueryContext(ctx, "SELECT * FROM `"+table+"`")
	if err != nil {
		return err
	}
	defer rows.Close()
	columns, err := rows.ColumnTypes()
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = "`" + column.Name() + "`"
	}
	insert, tuple := "INSERT INTO `"+table+"` ("+strings.Join(names, ",")+") VALUES ", ",("+strings.Repeat(",?", len(columns))[1:]+")"
	var batch []any
	for size := 0; err == nil && rows.Next(); {
		row, bytes, scanErr := scanRow(rows, columns)
		batch, size, done, err = append(batch, row...), size+bytes, done+1, scanErr
		if err == nil && (len(batch) >= c.batchValues || size >= batchBytes || done == total) {
			_, err = c.target.ExecContext(ctx, insert+strings.Repeat(tuple, len(batch)/len(columns))[1:], batch...)
			batch, size = batch[:0], 0
			c.progress(table, done, total)
		}
	}
	if err = errors.Join(err, rows.Err()); err == nil && done != total {
		err = fmt.Errorf("read %d rows of %d", done, total)
	}
	return err
}

// scanRow gives values that either engine stores as the other held them, and roughly their size.
func scanRow(rows *sql.Rows, columns []*sql.ColumnType) (values []any, size int, err error) {
	values = make([]any, len(columns))
	targets := make([]any, len(columns))
	for i := range values {
		targets[i] = &values[i]
	}
	err = rows.Scan(targets...)
	for i, value := range values {
		switch value := value.(type) {
		case []byte:
			if size += len(value); !strings.Contains(columns[i].DatabaseTypeName(), "BLOB") {
				values[i] = string(value)
			}
		case string:
			size += len(value)
		case time.Time:
			values[i] = value.UTC()
		}
	}
	return values, size, err
}

// copyCounters keeps the id of a deleted row from being given again, since events and audit rows still name it.
func copyCounters(ctx context.Context, from, to *db.DB) error {
	query := "SELECT name, seq AS last FROM sqlite_sequence"
	if from.Engine == db.MySQL {
		query = "SELECT table_name AS name, auto_increment - 1 AS last FROM information_schema.tables WHERE table_schema = DATABASE() AND auto_increment > 1"
	}
	var counters []struct {
		Name string
		Last int64
	}
	err := from.Read(ctx).Raw(query).Scan(&counters).Error
	for _, counter := range counters {
		switch {
		case err != nil || counter.Name == "goose_db_version":
		case to.Engine == db.MySQL:
			_, err = to.Writers.ExecContext(ctx, fmt.Sprintf("ALTER TABLE `%s` AUTO_INCREMENT = %d", strings.ReplaceAll(counter.Name, "`", ""), counter.Last+1))
		default:
			_, err = to.Writers.ExecContext(ctx, "DELETE FROM sqlite_sequence WHERE name = ?1; INSERT INTO sqlite_sequence VALUES (?1, ?2)", counter.Name, counter.Last)
		}
	}
	return err
}

// sharedTables lists the target's tables, and refuses one that the source lacks, which would be emptied for nothing.
func sharedTables(ctx context.Context, from, to *db.DB) ([]string, error) {
	ours, err := from.Tables(ctx)
	if err != nil {
		return nil, err
	}
	tables, err := to.Tables(ctx)
	if err != nil {
		return nil, err
	}
	for _, table := range tables {
		if !slices.Contains(ours, table) {
			return nil, fmt.Errorf("the target has a table that is not Stile's, %s, and is not overwritten", table)
		}
	}
	return tables, nil
}
