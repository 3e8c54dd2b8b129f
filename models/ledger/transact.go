package ledger

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"time"

	"github.com/stile-console/stile/models/db"
)

const (
	batchTimeout    = 15 * time.Second
	deadlockRetries = 8
)

// durability says which crash a transaction must survive. Only SQLite can save time on the lesser one.
type durability int

const (
	survivesProcess durability = iota
	survivesMachine
)

// transact runs work on a batch, and stores what it did.
func (w *writer) transact(ctx context.Context, level durability, work func(b *batch) error) error {
	for attempt := 0; ; attempt++ {
		err := w.transactOnce(ctx, level, work)
		if !db.IsDeadlock(err) || attempt == deadlockRetries {
			return err
		}
	}
}

func (w *writer) transactOnce(ctx context.Context, level durability, work func(b *batch) error) error {
	limited, cancel := context.WithTimeout(ctx, batchTimeout)
	defer cancel()
	conn, err := w.db.Batches.Conn(limited)
	if err != nil {
		return err
	}
	defer conn.Close()
	b := newBatch(&connection{ctx: limited, conn: conn, engine: w.db.Engine}, w)
	if w.db.Engine == db.SQLite {
		// SQLite has its own busy timeout, and its driver starts a goroutine for each statement that can be cancelled.
		b.ctx = context.WithoutCancel(ctx)
	}
	if err := b.run(level, work); err != nil {
		discard(conn)
		return err
	}
	return nil
}

func (b *batch) run(level durability, work func(b *batch) error) error {
	if err := b.begin(level); err != nil {
		return err
	}
	if err := work(b); err != nil {
		return err
	}
	if err := b.flush(); err != nil {
		return err
	}
	return b.commit(level)
}

// discard drops a connection, which rolls back whatever state it was left in.
func discard(conn *sql.Conn) {
	_ = conn.Raw(func(any) error { return driver.ErrBadConn }) // This error is how a connection is given up.
}
