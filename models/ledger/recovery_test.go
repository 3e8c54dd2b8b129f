package ledger_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
)

func (b books) tick(times int) {
	for range times {
		require.NoError(b.t, b.Ledger.Tick(b.t.Context()))
	}
}

func TestALoneServerFreesItsReservationsAtStart(t *testing.T) {
	w := modeltest.New(t)
	b := books{w, t, w.AddUser(t, "ann").ID}
	b.Fund(t, b.user, 100)
	lost := b.reserve(100)
	restarted := b.on(modeltest.Open(t, w.Database.Replica(t)))
	require.Equal(t, ledger.Expired, b.state(lost))
	restarted.spend(100)
	b.RequireSoundBooks(t)
}

func TestOnlyADeadReplicasReservationsExpire(t *testing.T) {
	w := modeltest.Open(t, dbtest.Open(t, db.MySQL))
	b := books{w, t, w.AddUser(t, "ann").ID}
	b.Fund(t, b.user, 100)
	live, dead := b.on(modeltest.Open(t, w.Database.Replica(t))), b.on(modeltest.Open(t, w.Database.Replica(t)))
	running, lost := live.reserve(10), dead.reserve(20)
	dead.tick(1)

	b.Clock.Advance(59 * time.Second)
	live.tick(1)
	b.tick(10)
	require.Equal(t, ledger.Reserved, b.state(lost))

	b.Clock.Advance(24 * time.Hour)
	newcomer := b.on(modeltest.Open(t, w.Database.Replica(t)))
	newcomer.tick(3)
	require.Equal(t, ledger.Reserved, b.state(running), "after a silence the others get time to show that they are alive")
	live.tick(1)
	newcomer.tick(10)
	require.Equal(t, ledger.Reserved, b.state(running))
	require.Equal(t, ledger.Expired, b.state(lost))
	require.Equal(t, money.Micros(10), b.standing().Windows[0].Reserved)
	b.RequireSoundBooks(t)

	dead.settle(lost, 15)
	require.Equal(t, ledger.Committed, b.state(lost), "a call that was only cut off still commits")
	require.Equal(t, money.Micros(85), b.standing().Balance)
	b.RequireSoundBooks(t)
}

func TestWhileWritesFailCallsAreRefusedAndChargesWait(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Fund(t, b.user, 100)
		running := b.reserve(10)
		b.Database.Exec(t, "ALTER TABLE usage_rollups RENAME TO away")
		settled := make(chan error, 1)
		go func() { settled <- b.Ledger.Settle(running, modeltest.Charged(9)) }()
		require.Eventually(t, func() bool { return b.Ledger.Err() != nil }, time.Minute, time.Millisecond)
		b.refused(1, fault.CodeUnavailable)
		require.Empty(t, settled, "the reply must not end before its charge is stored")

		b.Database.Exec(t, "ALTER TABLE away RENAME TO usage_rollups")
		require.NoError(t, <-settled)
		require.NoError(t, b.Ledger.Err())
		b.spend(1)
		require.Equal(t, money.Micros(90), b.standing().Balance)
		b.RequireSoundBooks(t)
	})
}
