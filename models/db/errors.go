package db

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"net"
	"slices"

	"github.com/go-sql-driver/mysql"
	sqlitelib "modernc.org/sqlite/lib"
)

// sqliteError is what the SQLite driver's errors have in common.
type sqliteError interface {
	error
	Code() int
}

// IsDuplicate reports a broken unique key.
func IsDuplicate(err error) bool {
	return hasMySQLCode(err, mysqlDuplicateEntry) || hasSQLiteCode(err, sqlitelib.SQLITE_CONSTRAINT_UNIQUE, sqlitelib.SQLITE_CONSTRAINT_PRIMARYKEY)
}

// IsBrokenReference reports a broken foreign key: the parent is missing, or still has children.
func IsBrokenReference(err error) bool {
	return hasMySQLCode(err, mysqlRowReferenced, mysqlNoSuchParent) || hasSQLiteCode(err, sqlitelib.SQLITE_CONSTRAINT_FOREIGNKEY, sqlitelib.SQLITE_CONSTRAINT_TRIGGER)
}

// IsDeadlock reports a transaction that MySQL rolled back, and that may be run again.
func IsDeadlock(err error) bool {
	return hasMySQLCode(err, mysqlDeadlock)
}

// IsOutage reports a database that cannot be reached or written to just now.
func IsOutage(err error) bool {
	_, network := errors.AsType[*net.OpError](err)
	return network || errors.Is(err, driver.ErrBadConn) || errors.Is(err, mysql.ErrInvalidConn) || errors.Is(err, sql.ErrConnDone) ||
		hasSQLiteCode(err, sqlitelib.SQLITE_BUSY, sqlitelib.SQLITE_FULL, sqlitelib.SQLITE_IOERR_WRITE)
}

func hasMySQLCode(err error, codes ...uint16) bool {
	found, ok := errors.AsType[*mysql.MySQLError](err)
	return ok && slices.Contains(codes, found.Number)
}

func hasSQLiteCode(err error, codes ...int) bool {
	found, ok := errors.AsType[sqliteError](err)
	return ok && slices.Contains(codes, found.Code())
}
