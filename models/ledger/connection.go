package ledger

import (
	"context"
	"database/sql"
	"errors"

	"github.com/stile-console/stile/models/db"
)

// maxPendingBytes keeps a round trip well under MySQL's limit on a packet.
const maxPendingBytes = 1 << 20

// connection runs the writer's SQL. It goes round GORM, whose reflection would cost more than the writes themselves.
//
// On SQLite each command runs at once. On MySQL they wait for send and travel together,
// so a batch takes two round trips.
type connection struct {
	ctx    context.Context
	conn   *sql.Conn
	engine db.Engine

	pending []byte
	args    []any
	size    int
	readers []reader
	// lastID is that of the last row of SQLite's last INSERT.
	lastID int64
}

// reader takes the rows of one query: each is scanned into the targets, and then onRow is called.
type reader struct {
	onRow   func()
	targets []any
}

// exec runs or queues a command. Its arguments are text.
func (c *connection) exec(command string, args ...any) error {
	if c.engine == db.SQLite {
		result, err := c.conn.ExecContext(c.ctx, command, args...)
		if err != nil {
			return err
		}
		c.lastID, err = result.LastInsertId()
		return err
	}
	if c.size > maxPendingBytes {
		if err := c.send(); err != nil {
			return err
		}
	}
	c.queue(command)
	c.args = append(c.args, args...)
	c.size += len(command)
	for _, arg := range args {
		c.size += len(arg.(string))
	}
	return nil
}

// ask queues a query. Its rows have been read once send returns.
func (c *connection) ask(query string, onRow func(), targets ...any) error {
	c.queue(query)
	c.readers = append(c.readers, reader{onRow, targets})
	if c.engine == db.SQLite {
		return c.send()
	}
	return nil
}

func (c *connection) queue(command string) {
	c.pending = append(c.pending, command...)
	c.pending = append(c.pending, ';')
}

// readRow runs a query of one row now, and reports whether it had one.
func (c *connection) readRow(query string, targets ...any) (bool, error) {
	found := false
	if err := c.ask(query, func() { found = true }, targets...); err != nil {
		return false, err
	}
	err := c.send()
	return found, err
}

// send runs what is queued. MySQL stops at the first command that fails.
func (c *connection) send() error {
	if len(c.pending) == 0 {
		return nil
	}
	commands := string(c.pending[:len(c.pending)-1])
	args, readers := c.args, c.readers
	*c = connection{ctx: c.ctx, conn: c.conn, engine: c.engine, pending: c.pending[:0]}
	if len(readers) == 0 {
		_, err := c.conn.ExecContext(c.ctx, commands, args...)
		return err
	}
	rows, err := c.conn.QueryContext(c.ctx, commands, args...)
	if err != nil {
		return err
	}
	for _, reader := range readers {
		for rows.Next() {
			if err := rows.Scan(reader.targets...); err != nil {
				return errors.Join(err, rows.Close())
			}
			reader.onRow()
		}
		// After the last query, this reads the results of the commands that follow it.
		if !rows.NextResultSet() {
			break
		}
	}
	return errors.Join(rows.Err(), rows.Close())
}

func (c *connection) begin(level durability) error {
	switch {
	case c.engine == db.MySQL:
		return c.exec("SET TRANSACTION ISOLATION LEVEL READ COMMITTED;START TRANSACTION")
	case level == survivesMachine:
		return c.exec("BEGIN IMMEDIATE")
	default:
		return c.exec("PRAGMA synchronous=NORMAL;BEGIN IMMEDIATE")
	}
}

func (c *connection) commit(level durability) error {
	if c.engine == db.SQLite && level == survivesProcess {
		return c.exec("COMMIT;PRAGMA synchronous=FULL")
	}
	if err := c.exec("COMMIT"); err != nil {
		return err
	}
	return c.send()
}
