package ledger

import (
	"context"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/fault"
)

// PastCall is a call to be booked as if it had been made earlier.
type PastCall struct {
	At      time.Time
	Request Request
	Outcome Outcome
}

// Replay books calls, oldest first, under the rules of a live call, and skips those that would be refused.
// It fills the demo and the benchmarks.
func (l *Ledger) Replay(ctx context.Context, calls []PastCall) error {
	// What the live writer remembers belongs to its goroutine.
	own := newWriter(l.db)
	for chunk := range slices.Chunk(calls, 8*maxBatch) {
		admissions := make([]admission, len(chunk))
		for i, call := range chunk {
			coverage, err := l.rules.Coverage(ctx, call.Request.UserID)
			if err != nil {
				return err
			}
			admissions[i] = l.admissionOf(coverage, &call.Request)
		}
		err := own.transact(ctx, survivesProcess, func(b *batch) error { return b.replay(chunk, admissions) })
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) replay(calls []PastCall, admissions []admission) error {
	var userIDs []int64
	for _, call := range calls {
		userIDs = append(userIDs, call.Request.UserID)
	}
	if _, err := b.lock(userIDs, nil); err != nil {
		return err
	}
	for i, call := range calls {
		event, err := b.admit(call.Request, admissions[i], InstantOf(call.At))
		if fault.From(err) != nil {
			continue
		}
		if err != nil {
			return err
		}
		// The event is not stored yet, so it is inserted as it ended.
		*event = call.Outcome.applyTo(*event)
		b.settle(event, Reserved, nil, InstantOf(call.At))
	}
	return nil
}
