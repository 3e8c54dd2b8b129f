package ledger

import (
	"context"
	"maps"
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
		admissions := map[int64]admission{}
		for _, call := range chunk {
			coverage, err := l.rules.Coverage(ctx, call.Request.UserID)
			if err != nil {
				return err
			}
			admissions[call.Request.UserID] = l.admissionOf(coverage, call.Request.Root)
		}
		err := own.transact(ctx, survivesProcess, func(b *batch) error { return b.replay(chunk, admissions) })
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) replay(calls []PastCall, admissions map[int64]admission) error {
	userIDs := slices.Collect(maps.Keys(admissions))
	if _, err := b.lock(userIDs, nil); err != nil {
		return err
	}
	for _, call := range calls {
		event, err := b.admit(call.Request, admissions[call.Request.UserID], InstantOf(call.At))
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
