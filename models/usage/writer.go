package usage

import (
	"context"
	"database/sql/driver"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
)

const (
	maxBatch        = 512
	batchTimeout    = 15 * time.Second
	retryEvery      = 250 * time.Millisecond
	deadlockRetries = 8
	// After a batch of crowd operations or more, the next waits for goodBatch, at most as long as that one took. A lone caller never waits.
	crowd     = 4
	goodBatch = 32
	maxLinger = 3 * time.Millisecond
)

// work is the writer. While the database fails it refuses reservations, and keeps the settlements to try again.
func (l *Ledger) work(ctx context.Context, quit <-chan struct{}) {
	defer close(l.stopped)
	var owed []*operation
	var linger time.Duration
	for quitting := false; ; {
		var retry <-chan time.Time
		if l.failing.Load() {
			retry = time.After(retryEvery)
		}
		ops := owed
		select {
		case op := <-l.queue:
			ops = append(ops, op)
		case <-retry:
		case <-quit:
			quitting = true
		}
		if linger > 0 && !quitting {
			ops = l.gather(ops, linger)
		}
		for len(l.queue) > 0 && (len(ops) < len(owed)+maxBatch || quitting) {
			ops = append(ops, <-l.queue)
		}
		started := time.Now()
		if len(ops) > 0 || !quitting {
			owed = l.run(ctx, ops)
		}
		if linger = 0; len(ops) >= crowd {
			linger = min(time.Since(started), maxLinger)
		}
		if quitting {
			for _, op := range owed {
				l.db.Log.Error("a call could not be charged before the server stopped", "request_id", op.event.RequestID, "user_id", op.event.UserID, "usd_micros", int64(op.event.Cost))
			}
			return
		}
	}
}

// gather waits a moment for a fuller batch. Most of a transaction's cost is the same however much it holds.
func (l *Ledger) gather(ops []*operation, linger time.Duration) []*operation {
	patience := time.NewTimer(linger)
	defer patience.Stop()
	for len(ops) < goodBatch {
		select {
		case op := <-l.queue:
			ops = append(ops, op)
		case <-patience.C:
			return ops
		}
	}
	return ops
}

// run writes operations, and gives back the settlements that are still owed.
func (l *Ledger) run(ctx context.Context, ops []*operation) (owed []*operation) {
	err := l.recover(ctx)
	if err == nil {
		err = l.transact(ctx, slices.ContainsFunc(ops, func(op *operation) bool { return op.request == nil }), func(b *batch) error { return b.apply(ops) })
	}
	if failed := err != nil; l.failing.Swap(failed) != failed {
		l.logChange(err)
	}
	for _, op := range ops {
		switch {
		case op.request == nil && err != nil:
			owed = append(owed, op)
			continue
		case err != nil:
			op.err = ErrUnavailable
		case op.request == nil:
			delete(l.held, op.event.ID)
			l.metrics.count(op.event)
		case op.err == nil:
			l.held[op.event.ID] = true
		}
		l.waiting.Add(-1)
		close(op.done)
	}
	l.running.Store(int64(len(l.held)))
	l.metrics.batches.Inc()
	return owed
}

func (l *Ledger) logChange(err error) {
	if err != nil {
		l.db.Log.Error("the ledger cannot write; new calls are refused until it can", "error", err)
	} else {
		l.db.Log.Info("the ledger writes again")
	}
}

// recover proves after a failure that the database takes writes, and frees the reservations of a batch that was stored although it reported an error.
func (l *Ledger) recover(ctx context.Context) error {
	if !l.failing.Load() {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, batchTimeout)
	defer cancel()
	if err := l.beat(ctx); err != nil {
		return err
	}
	return l.expireStrays(ctx, l.db.Read(ctx).Where("process_id = ?", l.processID))
}

// apply settles first, so that the room this frees is there for the reservations.
func (b *batch) apply(ops []*operation) error {
	if len(ops) == 0 {
		return nil
	}
	var userIDs, eventIDs []int64
	for _, op := range ops {
		if op.request != nil {
			userIDs = append(userIDs, op.request.UserID)
		} else {
			userIDs, eventIDs = append(userIDs, op.event.UserID), append(eventIDs, op.event.ID)
		}
	}
	states, err := b.lock(userIDs, eventIDs)
	if err != nil {
		return err
	}
	now := InstantOf(b.ledger.db.Now())
	for _, op := range ops {
		if op.request == nil && b.close(op.event, states[op.event.ID], op.response, now) {
			states[op.event.ID] = op.event.State
		}
	}
	for _, op := range ops {
		if op.request == nil {
			continue
		}
		if op.event, op.err = b.open(*op.request, op.terms, now); op.err != nil && fault.From(op.err) == nil {
			return op.err
		}
	}
	return nil
}

// transact runs a batch. Reservations need not be durable, since a crash frees them anyway.
func (l *Ledger) transact(ctx context.Context, durable bool, work func(b *batch) error) error {
	for attempt := 0; ; attempt++ {
		if err := l.transactOnce(ctx, durable, work); !db.IsDeadlock(err) || attempt == deadlockRetries {
			return err
		}
	}
}

func (l *Ledger) transactOnce(ctx context.Context, durable bool, work func(b *batch) error) (err error) {
	limited, cancel := context.WithTimeout(ctx, batchTimeout)
	defer cancel()
	conn, err := l.db.Batches.Conn(limited)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			// Dropping the connection rolls back, whatever state it was left in.
			_ = conn.Raw(func(any) error { return driver.ErrBadConn })
		}
		_ = conn.Close() // It is closed already if it was given up.
	}()
	b := newBatch(&session{ctx: limited, conn: conn, engine: l.db.Engine}, l)
	if l.db.Engine == db.SQLite {
		// SQLite has its own busy timeout, and its driver starts a goroutine for each statement that can be cancelled.
		b.ctx = context.WithoutCancel(ctx)
	}
	if err := b.begin(durable); err != nil {
		return err
	}
	if err := work(b); err != nil {
		return err
	}
	if err := b.flush(); err != nil {
		return err
	}
	return b.commit(durable)
}
