package ledger

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"github.com/stile-console/stile/models/db"
)

const (
	queueLength = 4096
	maxBatch    = 512
	retryEvery  = 250 * time.Millisecond
	stopWait    = 250 * time.Millisecond
	// After a batch of busyBatch operations or more, the next waits for goodBatch, at most as long as that one took.
	// A lone caller never waits.
	busyBatch = 4
	goodBatch = 32
	maxLinger = 3 * time.Millisecond
)

// writer is the one goroutine that writes holds and charges, so that those which wait together share a transaction.
type writer struct {
	db        *db.DB
	processID int64
	queue     chan *operation
	stopped   chan struct{}
	metrics   *metrics

	failing atomic.Bool
	// waiting counts the operations not yet done, and running the calls not yet settled.
	waiting, running atomic.Int64
	// steadyTicks counts the ticks in a row at which the database was there.
	steadyTicks atomic.Int64

	// These belong to the goroutine.
	heldEvents   map[int64]bool
	windowStarts map[int64]windowStarts
}

// operationKind is what an operation does. A batch does them in this order, so that the room which settling frees
// is there for the streams that run, and then for new calls.
type operationKind int

const (
	settling operationKind = iota
	growing
	holding
	trying
)

// operation has a request unless it settles. Its event is given if it settles or grows, and is its answer otherwise.
type operation struct {
	kind      operationKind
	request   *Request
	admission admission
	event     *Event
	response  *Response
	err       error
	done      chan struct{}
}

func (op *operation) settles() bool { return op.kind == settling }

func newWriter(d *db.DB) *writer {
	w := &writer{
		db:           d,
		processID:    rand.Int64N(1<<53) + 1,
		queue:        make(chan *operation, queueLength),
		stopped:      make(chan struct{}),
		heldEvents:   map[int64]bool{},
		windowStarts: map[int64]windowStarts{},
	}
	w.metrics = newMetrics(w)
	return w
}

func (w *writer) start(ctx context.Context) (stop func(), err error) {
	// A SQLite file has one server, so whatever is held in it belongs to one that died.
	if w.db.Engine == db.SQLite {
		if err := w.expireStrays(ctx, w.db.Read(ctx)); err != nil {
			return nil, err
		}
	}
	quit := make(chan struct{})
	go w.work(context.WithoutCancel(ctx), quit)
	return func() {
		w.awaitRunningCalls()
		close(quit)
		<-w.stopped
	}, nil
}

// awaitRunningCalls lets the calls that a shutdown cut off be settled, for as long as their number keeps falling.
func (w *writer) awaitRunningCalls() {
	before := int64(math.MaxInt64)
	for {
		running := w.running.Load()
		if running == 0 || running >= before {
			return
		}
		before = running
		time.Sleep(stopWait)
	}
}

func (w *writer) submit(op *operation, giveUp <-chan time.Time) error {
	op.done = make(chan struct{})
	w.waiting.Add(1)
	select {
	case w.queue <- op:
	case <-w.stopped:
		return ErrUnavailable
	}
	select {
	case <-op.done:
		return op.err
	case <-giveUp:
		return ErrUnavailable
	case <-w.stopped:
		return ErrUnavailable
	}
}

// work is the goroutine. While the database fails it refuses holds, and keeps the settlements to try again.
func (w *writer) work(ctx context.Context, quit <-chan struct{}) {
	defer close(w.stopped)
	var owed []*operation
	var linger time.Duration
	for {
		var retry <-chan time.Time
		if w.failing.Load() {
			retry = time.After(retryEvery)
		}
		ops := owed
		select {
		case op := <-w.queue:
			ops = append(ops, op)
		case <-retry:
		case <-quit:
			w.writeLast(ctx, ops)
			return
		}
		if linger > 0 {
			ops = w.gather(ops, linger)
		}
		ops = w.takeQueued(ops, len(owed)+maxBatch)
		started := time.Now()
		owed = w.write(ctx, ops)
		linger = 0
		if len(ops) >= busyBatch {
			linger = min(time.Since(started), maxLinger)
		}
	}
}

// gather waits a moment for a fuller batch. Most of a transaction's cost is the same however much it holds.
func (w *writer) gather(ops []*operation, linger time.Duration) []*operation {
	patience := time.NewTimer(linger)
	defer patience.Stop()
	for len(ops) < goodBatch {
		select {
		case op := <-w.queue:
			ops = append(ops, op)
		case <-patience.C:
			return ops
		}
	}
	return ops
}

func (w *writer) takeQueued(ops []*operation, limit int) []*operation {
	for len(w.queue) > 0 && len(ops) < limit {
		ops = append(ops, <-w.queue)
	}
	return ops
}

func (w *writer) writeLast(ctx context.Context, owed []*operation) {
	ops := w.takeQueued(owed, math.MaxInt)
	if len(ops) == 0 {
		return
	}
	for _, op := range w.write(ctx, ops) {
		w.db.Log.Error("a call could not be charged before the server stopped",
			"request_id", op.event.RequestID, "user_id", op.event.UserID, "usd_micros", int64(op.event.Charge))
	}
}

// write stores operations, and gives back the settlements that are still owed.
func (w *writer) write(ctx context.Context, ops []*operation) (owed []*operation) {
	err := w.store(ctx, ops)
	w.noteHealth(err)
	for _, op := range ops {
		switch {
		case err != nil && op.settles():
			owed = append(owed, op)
			continue
		case err != nil:
			op.err = ErrUnavailable
		case op.settles():
			delete(w.heldEvents, op.event.ID)
			w.metrics.count(op.event)
		case op.kind == holding && op.err == nil:
			w.heldEvents[op.event.ID] = true
		}
		w.waiting.Add(-1)
		close(op.done)
	}
	w.running.Store(int64(len(w.heldEvents)))
	w.metrics.batches.Inc()
	return owed
}

func (w *writer) store(ctx context.Context, ops []*operation) error {
	if w.failing.Load() {
		if err := w.recoverFromFailure(ctx); err != nil {
			return err
		}
	}
	// Holds need not be durable, since a crash frees them anyway.
	durability := survivesProcess
	if slices.ContainsFunc(ops, (*operation).settles) {
		durability = survivesMachine
	}
	return w.transact(ctx, durability, func(b *batch) error { return b.apply(ops) })
}

func (w *writer) noteHealth(err error) {
	wasFailing := w.failing.Swap(err != nil)
	switch {
	case err != nil && !wasFailing:
		w.db.Log.Error("the ledger cannot write; new calls are refused until it can", "error", err)
	case err == nil && wasFailing:
		w.db.Log.Info("the ledger writes again")
	}
}
