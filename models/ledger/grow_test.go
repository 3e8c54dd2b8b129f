package ledger_test

import (
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
)

func (b books) grow(event ledger.Event, amount int64) *fault.Error {
	return b.Ledger.Grow(b.t.Context(), event, b.request(amount))
}

func TestHoldsThatGrowAtOnceGetOnlyWhatFits(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		replicas := []books{b, b}
		if b.DB.Engine == db.MySQL {
			replicas[1] = b.on(modeltest.Open(t, b.Database.Replica(t)))
		}
		b.Fund(t, b.user, 275)
		var events []ledger.Event
		for i := range 20 {
			events = append(events, replicas[i%2].reserve(10))
		}
		var grown atomic.Int64
		var group sync.WaitGroup
		for i, event := range events {
			group.Go(func() {
				if replicas[i%2].grow(event, 20) == nil {
					grown.Add(1)
				}
			})
		}
		group.Wait()
		require.EqualValues(t, 7, grown.Load())
		b.RequireSoundBooks(t)
		for i, event := range events {
			replicas[i%2].settle(event, 1)
		}
		require.Zero(t, b.standing().Windows[0].Reserved, "what had grown is freed too")
		b.RequireSoundBooks(t)
	})
}

func TestAPlansOnlyStreamGrowsUntilItHasUsedTheWindow(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Cover(t, b.user, plan.Limits{Spend5h: limit(1000), Spend7d: limit(100)})
		event := b.reserve(99)
		require.Nil(t, b.grow(event, 120))
		require.EqualError(t, b.grow(event, 140), "This call was stopped at the $0.0001 that your plan allows in 7d.")
		require.Equal(t, money.Micros(120), b.standing().Windows[0].Reserved)
		b.settle(event, 120)
		require.Nil(t, b.grow(event, 500), "a call that has ended holds nothing")
		b.RequireSoundBooks(t)
	})
}

func TestAnOutageStopsNoStream(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Fund(t, b.user, 100)
		event := b.reserve(10)
		b.Database.Exec(t, "ALTER TABLE usage_accounts RENAME TO away")
		require.Nil(t, b.grow(event, 500))
		b.Database.Exec(t, "ALTER TABLE away RENAME TO usage_accounts")
		b.settle(event, 50)
		require.Equal(t, money.Micros(50), b.standing().Balance)
		b.RequireSoundBooks(t)
	})
}

func TestAStopSaysWhenOtherCallsHoldPartOfTheLimit(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Fund(t, b.user, 100)
		b.reserve(50)
		require.ErrorContains(t, b.grow(b.reserve(10), 60), "balance has run out. Top up to go on. What your other running calls")
	})
}
