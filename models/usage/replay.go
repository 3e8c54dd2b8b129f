package usage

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

// Replay books calls, oldest first, under the rules of a live call, and skips those that would be refused. It fills the demo and the benchmarks.
func (s *Store) Replay(ctx context.Context, calls []PastCall) error {
	ledger := NewLedger(s)
	for chunk := range slices.Chunk(calls, 8*maxBatch) {
		termsOf, userIDs := map[int64]terms{}, []int64{}
		for _, call := range chunk {
			coverage, err := s.rules.Plans(ctx, call.Request.UserID)
			if err != nil {
				return err
			}
			termsOf[call.Request.UserID], userIDs = s.termsOf(coverage, call.Request.Root), append(userIDs, call.Request.UserID)
		}
		if err := ledger.transact(ctx, false, func(b *batch) error { return b.replay(chunk, slices.Clone(userIDs), termsOf) }); err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) replay(calls []PastCall, userIDs []int64, termsOf map[int64]terms) error {
	if _, err := b.lock(userIDs, nil); err != nil {
		return err
	}
	for _, call := range calls {
		event, err := b.open(call.Request, termsOf[call.Request.UserID], InstantOf(call.At))
		if fault.From(err) != nil {
			continue
		} else if err != nil {
			return err
		}
		*event = call.Outcome.applyTo(*event)
		b.close(event, Reserved, nil, InstantOf(call.At))
	}
	return nil
}
