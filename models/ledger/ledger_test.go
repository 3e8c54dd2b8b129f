package ledger_test

import (
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/site"
	"github.com/stile-console/stile/models/usage"
)

func TestTheBalanceCoversOpenReservationsAndMayGoNegative(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.refused(1, fault.CodePaymentRequired)
		b.Fund(t, b.user, 100)
		first := b.reserve(60)
		require.Equal(t, time.Second, b.refused(41, fault.CodeRateLimited), "only the running call is in the way")
		b.refused(101, fault.CodePaymentRequired)
		second := b.reserve(40)
		require.Equal(t, money.Micros(100), b.standing().Windows[0].Reserved)
		require.NoError(t, b.Ledger.Settle(second, ledger.Outcome{Ending: ledger.Failed}))
		require.Equal(t, ledger.Void, b.state(second))
		b.settle(first, 130)
		require.Equal(t, money.Micros(-30), b.standing().Balance)
		b.refused(0, fault.CodePaymentRequired)
		require.Len(t, b.events(usage.Filter{}), 2, "a refused call leaves no event")
		b.RequireSoundBooks(t)
	})
}

func TestThePlanPaysFirstAndItsLastCentsAreUsable(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Cover(t, b.user, plan.Limits{Spend5h: limit(100)})
		require.Equal(t, ledger.PaidByPlan, b.spend(99))
		lone := b.reserve(5000)
		require.Equal(t, ledger.PaidByPlan, lone.Payer)
		require.Equal(t, time.Second, b.refused(1, fault.CodeRateLimited), "only the running call is in the way")
		b.settle(lone, 1)
		require.Equal(t, 5*time.Hour, b.refused(1, fault.CodeRateLimited))
		b.Fund(t, b.user, 50)
		require.Equal(t, ledger.PaidByBalance, b.spend(20))
		require.Equal(t, [3]money.Micros{100, 100, 100}, b.committed(), "with a plan, windows leave out what the balance paid")
		b.Clock.Advance(366 * 24 * time.Hour)
		require.Equal(t, ledger.PaidByBalance, b.spend(7))
		require.Equal(t, [3]money.Micros{7, 7, 7}, b.committed(), "without one, they count all spend")
		require.Nil(t, b.standing().Windows[0].Limit)
		b.RequireSoundBooks(t)
	})
}

func TestRootAndSelfModeAreMeteredButNeverRefused(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		require.Equal(t, ledger.PaidByNobody, b.spend(500))
		require.Equal(t, [3]money.Micros{500, 500, 500}, b.committed())
		require.Zero(t, b.standing().Balance)

		b.Cover(t, b.user, plan.Limits{Spend7d: limit(10)})
		require.Equal(t, ledger.PaidByPlan, b.spend(10))
		b.Clock.Advance(366 * 24 * time.Hour)
		b.refused(1, fault.CodePaymentRequired)

		request := b.request(1)
		request.Root = true
		event, err := b.Ledger.Hold(t.Context(), request)
		require.NoError(t, err)
		require.Equal(t, ledger.PaidByNobody, event.Payer)
	}, func(config *models.Config) { config.Baseline.SelfMode = true })
}

// race makes fifty reservations at once, over two replicas where the engine has them, and gives those that were admitted.
func (b books) race(request ledger.Request) (admitted []ledger.Event) {
	replicas := []*modeltest.World{b.World}
	if b.DB.Engine == db.MySQL {
		replicas = append(replicas, modeltest.Open(b.t, b.Database.Replica(b.t)))
	}
	var group sync.WaitGroup
	var mutex sync.Mutex
	for i := range 50 {
		group.Go(func() {
			event, err := replicas[i%len(replicas)].Ledger.Hold(b.t.Context(), request)
			mutex.Lock()
			defer mutex.Unlock()
			if err == nil {
				admitted = append(admitted, event)
			}
			assert.True(b.t, err == nil || fault.Is(err, fault.CodeRateLimited) || fault.Is(err, fault.CodePaymentRequired), "%v", err)
		})
	}
	group.Wait()
	for _, event := range admitted {
		group.Go(func() { assert.NoError(b.t, b.Ledger.Settle(event, modeltest.Charged(int64(event.Reserved)))) })
	}
	group.Wait()
	b.RequireSoundBooks(b.t)
	return admitted
}

func TestFiftyParallelCallsAdmitOnlyWhatFits(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Cover(t, b.user, plan.Limits{Spend5h: limit(1000), Spend30d: limit(5000)})
		b.spend(925)
		require.Len(t, b.race(b.request(10)), 7, "a nearly full window")
		require.Equal(t, money.Micros(995), b.committed()[0])

		paying := b.of("bob")
		b.Fund(t, paying.user, 125)
		require.Len(t, paying.race(paying.request(10)), 12, "a balance")
		require.Equal(t, money.Micros(5), paying.standing().Balance)

		b.Fund(t, paying.user, money.Dollar)
		capped := paying.request(10)
		capped.KeyID, capped.KeyCap = 3, limit(49)
		require.Len(t, paying.race(capped), 4, "a key's cap")
		require.Empty(t, paying.race(capped), "what the key has spent counts too")

		require.NoError(t, b.Site.Save(t.Context(), site.Settings{MaxConcurrentCalls: 3}))
		require.Len(t, paying.race(paying.request(10)), 3, "the limit on running calls")
	})
}

func TestSettlingTwiceChargesOnce(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Fund(t, b.user, 100)
		event := b.reserve(10)
		b.settle(event, 8)
		b.settle(event, 8)
		require.Equal(t, money.Micros(92), b.standing().Balance)
		b.RequireSoundBooks(t)
	})
}

func TestAStatementHasOneLineForEachRunOfCalls(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Fund(t, b.user, 100)
		b.spend(1)
		b.spend(2)
		b.Fund(t, b.user, -10)
		b.spend(4)
		b.Clock.Advance(24 * time.Hour)
		b.spend(8)
		page, err := b.Ledger.Statement(t.Context(), b.user, db.Paging{})
		require.NoError(t, err)
		var lines [][2]money.Micros
		for _, entry := range page.Items {
			lines = append(lines, [2]money.Micros{entry.Amount, entry.Balance})
		}
		require.Equal(t, [][2]money.Micros{{-8, 75}, {-4, 83}, {-10, 87}, {-3, 97}, {100, 100}}, lines)
		b.RequireSoundBooks(t)
	})
}

func TestAPurchaseCannotTakeWhatCallsHaveReserved(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Fund(t, b.user, 100)
		b.reserve(60)
		debit := func(amount money.Micros) error {
			_, err := db.Make(t.Context(), b.DB, func(tx *db.Tx) (money.Micros, error) {
				return ledger.Debit(tx, ledger.BalanceChange{UserID: b.user, Amount: amount, Kind: ledger.KindPurchase})
			})
			return err
		}
		require.True(t, fault.Is(debit(41), fault.CodePaymentRequired))
		require.NoError(t, debit(40))
	})
}
