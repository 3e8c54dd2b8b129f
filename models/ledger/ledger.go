// Package ledger keeps the books: balances, spend windows, and a hold and then a charge for every call.
// Package usage reads reports from them.
package ledger

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
)

// settleWait is how long the end of a reply is held back for a database that is away.
// The charge itself waits for ever.
const settleWait = 2 * time.Minute

// ErrUnavailable refuses a call that cannot be recorded.
var ErrUnavailable = fault.New(fault.CodeUnavailable, "Calls cannot be recorded just now. Try again shortly.").
	After(5 * time.Second)

// Rules are what the books need from other areas.
type Rules struct {
	// Coverage runs for every call, so it should answer from memory.
	Coverage func(ctx context.Context, userID int64) (Coverage, error)
	SelfMode bool
	// MaxCalls limits each user's running calls, unless it is noCallLimit.
	MaxCalls func(ctx context.Context) int
}

// Ledger keeps the books.
type Ledger struct {
	db     *db.DB
	rules  Rules
	writer *writer
}

// New makes a ledger. It takes calls between Start and its stop, and changes to balances at any time.
func New(d *db.DB, rules Rules) *Ledger {
	return &Ledger{db: d, rules: rules, writer: newWriter(d)}
}

// Start starts the writer. Stop writes what is still queued.
func (l *Ledger) Start(ctx context.Context) (stop func(), err error) { return l.writer.start(ctx) }

// Err is nil unless the last write failed.
func (l *Ledger) Err() error {
	if l.writer.failing.Load() {
		return ErrUnavailable
	}
	return nil
}

// Settle ends a held call, and returns once that is durable.
// If it gives up waiting, the charge is still made when the database is back.
func (l *Ledger) Settle(held Event, outcome Outcome) error {
	patience := time.NewTimer(settleWait)
	defer patience.Stop()
	ended := outcome.applyTo(held)
	return l.writer.submit(&operation{kind: settling, event: &ended, response: outcome.Response}, patience.C)
}
