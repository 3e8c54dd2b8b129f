package usage

import (
	"context"
	"database/sql"
	"errors"

	"github.com/stile-console/stile/models/db"
)

// maxPendingBytes keeps a round trip well under MySQL's limit on a packet.
const maxPendingBytes = 1 << 20

// session runs the ledger's SQL. It goes round GORM, whose reflection would cost more than the writes themselves.
//
// On SQLite each statement runs at once. On MySQL they wait for send and travel together, so a batch takes two round trips.
type session struct {
	ctx    context.Context
	conn   *sql.Conn
	engine db.Engine

	pending []byte
	args    []any
	size    int
	readers []reader
}

// reader takes the rows of one query: each is scanned into the targets, and then row is called.
type reader struct {
	row     func()
	targets []any
}

func (s *session) exec(statement string, args ...any) error {
	if s.engine == db.SQLite {
		_, err := s.conn.ExecContext(s.ctx, statement, args...)
		return err
	}
	var err error
	if s.size > maxPendingBytes {
		err = s.send()
	}
	s.pending, s.args, s.size = append(append(s.pending, statement...), ';'), append(s.args, args...), s.size+len(statement)
	for _, arg := range args {
		s.size += len(arg.(string))
	}
	return err
}

// ask queues a query. Its rows have been read once send returns.
func (s *session) ask(query string, row func(), targets ...any) error {
	s.pending, s.readers = append(append(s.pending, query...), ';'), append(s.readers, reader{row, targets})
	if s.engine == db.SQLite {
		return s.send()
	}
	return nil
}

// each reads a query's rows now.
func (s *session) each(query string, row func(), targets ...any) error {
	if err := s.ask(query, row, targets...); err != nil {
		return err
	}
	return s.send()
}

// send runs what is queued. MySQL stops at the first statement that fails.
func (s *session) send() error {
	if len(s.pending) == 0 {
		return nil
	}
	statements, args, readers := string(s.pending[:len(s.pending)-1]), s.args, s.readers
	s.pending, s.args, s.size, s.readers = s.pending[:0], nil, 0, nil
	if len(readers) == 0 {
		_, err := s.conn.ExecContext(s.ctx, statements, args...)
		return err
	}
	rows, err := s.conn.QueryContext(s.ctx, statements, args...)
	if err != nil {
		return err
	}
	for _, reader := range readers {
		for rows.Next() {
			if err := rows.Scan(reader.targets...); err != nil {
				return errors.Join(err, rows.Close())
			}
			reader.row()
		}
		// After the last query, this reads the results of the statements that follow it.
		if !rows.NextResultSet() {
			break
		}
	}
	return errors.Join(rows.Err(), rows.Close())
}

// begin starts a transaction. One that is not durable survives a crash of the process, but on SQLite perhaps not of the machine.
func (s *session) begin(durable bool) error {
	switch {
	case s.engine == db.MySQL:
		return s.exec("SET TRANSACTION ISOLATION LEVEL READ COMMITTED;START TRANSACTION")
	case durable:
		return s.exec("BEGIN IMMEDIATE")
	default:
		return s.exec("PRAGMA synchronous=NORMAL;BEGIN IMMEDIATE")
	}
}

func (s *session) commit(durable bool) error {
	if s.engine == db.SQLite && !durable {
		return s.exec("COMMIT;PRAGMA synchronous=FULL")
	}
	if err := s.exec("COMMIT"); err != nil {
		return err
	}
	return s.send()
}
