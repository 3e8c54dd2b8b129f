package db

import (
	"context"
	"slices"
)

// Tables names the tables that hold data, in alphabetical order.
func (d *DB) Tables(ctx context.Context) ([]string, error) {
	query := "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
	if d.Engine == MySQL {
		query = "SELECT table_name FROM information_schema.tables WHERE table_schema = DATABASE()"
	}
	var tables []string
	err := d.Read(ctx).Raw(query).Scan(&tables).Error
	slices.Sort(tables)
	return slices.DeleteFunc(tables, func(table string) bool { return table == "goose_db_version" }), err
}
