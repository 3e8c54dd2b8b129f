package usage

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
)

const (
	queueLength = 4096
	// settleWait is how long the end of a reply is held back for a database that is away. The charge itself waits for ever.
	settleWait = 2 * time.Minute
	stopWait   = 250 * time.Millisecond
)

// ErrUnavailable refuses a call that cannot be recorded.
var ErrUnavailable = fault.New(fault.CodeUnavailable, "Calls cannot be recorded just now. Try again shortly.").After(5 * time.Second)

// Ledger reserves and settles calls. One goroutine writes for all of them, so those that wait together share a transaction.
type Ledger struct {
	store     *Store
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

	// These belong to the writer's goroutine.
	held   map[int64]bool
	floors map[int64]floors
}

// operation reserves a request, or else closes an event.
type operation struct {
	request  *Request
	terms    terms
	event    *Event
	response *Response
	err      error
	done     chan struct{}
}

// NewLedger makes a ledger. It takes calls between Start and its stop.
func NewLedger(store *Store) *Ledger {
	l := &Ledger{
		store: store, db: store.db, processID: rand.Int64N(1<<53) + 1, queue: make(chan *operation, queueLength),
		stopped: make(chan struct{}), held: map[int64]bool{}, floors: map[int64]floors{},
	}
	l.metrics = newMetrics(l)
	return l
}

// Start starts the writer. Stop writes what is still queued.
func (l *Ledger) Start(ctx context.Context) (stop func(), err error) {
	// A SQLite file has one server, so whatever is reserved in it belongs to one that died.
	if l.db.Engine == db.SQLite {
		if err := l.expireStrays(ctx, l.db.Read(ctx)); err != nil {
			return nil, err
		}
	}
	quit := make(chan struct{})
	go l.work(context.WithoutCancel(ctx), quit)
	return func() {
		// Calls that the shutdown cut off are still on their way to being settled.
		for before := int64(math.MaxInt64); l.running.Load() > 0 && l.running.Load() < before; time.Sleep(stopWait) {
			before = l.running.Load()
		}
		close(quit)
		<-l.stopped
	}, nil
}

// Err is nil unless the last write failed.
func (l *Ledger) Err() error {
	if l.failing.Load() {
		return ErrUnavailable
	}
	return nil
}

// Reserve admits a call or refuses it, atomically across goroutines and replicas. Settle must follow.
func (l *Ledger) Reserve(ctx context.Context, request Request) (Event, error) {
	coverage, err := l.store.rules.Plans(ctx, request.UserID)
	if err != nil {
		return Event{}, err
	}
	op := &operation{request: &request, terms: l.store.termsOf(coverage, request.Root)}
	op.terms.maxCalls = int64(l.store.rules.MaxCalls(ctx))
	// The caller waits even if its client has gone: a reservation that nobody knows of would never be settled.
	if err := l.submit(op, nil); errors.Is(err, errWindowFull) {
		return Event{}, l.store.explainFullWindow(ctx, request, coverage.Plan)
	} else if err != nil {
		return Event{}, err
	}
	return *op.event, nil
}

// Settle ends a reserved call, and returns once that is durable. If it gives up waiting, the charge is still made when the database is back.
func (l *Ledger) Settle(reserved Event, outcome Outcome) error {
	patience := time.NewTimer(settleWait)
	defer patience.Stop()
	return l.submit(&operation{event: new(outcome.applyTo(reserved)), response: outcome.Response}, patience.C)
}

func (l *Ledger) submit(op *operation, giveUp <-chan time.Time) error {
	op.done = make(chan struct{})
	l.waiting.Add(1)
	select {
	case l.queue <- op:
	case <-l.stopped:
		return ErrUnavailable
	}
	select {
	case <-op.done:
		return op.err
	case <-giveUp:
	case <-l.stopped:
	}
	return ErrUnavailable
}
