package gate_test

import (
	"context"
	"net/netip"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/noded/gate"
	"github.com/stile-console/stile/internal/nodesync"
)

const (
	home, other int64 = 1, 2
	otter       int64 = 7
)

func listed(change func(user *nodesync.User)) nodesync.User {
	user := nodesync.User{ID: otter, UUID: "first", Grants: []nodesync.Grant{{EndpointID: home}, {EndpointID: other}}}
	change(&user)
	return user
}

func follow(g *gate.Gate, change func(user *nodesync.User)) bool {
	return g.Follow(nodesync.Orders{Users: []nodesync.User{listed(change)}})
}

func gateFor(change func(user *nodesync.User)) *gate.Gate {
	g := gate.New(time.Now)
	follow(g, change)
	return g
}

func asListed(*nodesync.User) {}

func callerOf(g *gate.Gate, endpointID int64, address string) gate.Caller {
	return gate.Caller{Login: g.Members(home)[0].Login, EndpointID: endpointID, Address: netip.MustParseAddr(address)}
}

func open(t *testing.T, g *gate.Gate, endpointID int64, address string) *gate.Flow {
	t.Helper()
	flow, err := g.Open(t.Context(), callerOf(g, endpointID, address))
	require.NoError(t, err)
	return flow
}

func refusal(t *testing.T, g *gate.Gate, caller gate.Caller) error {
	_, err := g.Open(t.Context(), caller)
	return err
}

func TestSweepEndsOnlyTheFlowsThatLostAccess(t *testing.T) {
	for name, scenario := range map[string]struct {
		change                func(user *nodesync.User)
		homeEnded, otherEnded error
	}{
		"a new speed":       {change: func(user *nodesync.User) { user.SpeedMbps = 5 }},
		"one endpoint less": {change: func(user *nodesync.User) { user.Grants = user.Grants[:1] }, otherEnded: gate.ErrNoAccess},
		"a new credential":  {func(user *nodesync.User) { user.UUID = "second" }, gate.ErrNoAccess, gate.ErrNoAccess},
		"nothing left":      {func(user *nodesync.User) { user.Left = new(int64(0)) }, gate.ErrNoTrafficLeft, gate.ErrNoTrafficLeft},
	} {
		t.Run(name, func(t *testing.T) {
			g := gateFor(asListed)
			caller := callerOf(g, other, "192.0.2.1")
			atHome, atOther := open(t, g, home, "192.0.2.1"), open(t, g, other, "192.0.2.1")
			require.True(t, follow(g, scenario.change))
			g.Sweep()
			require.Equal(t, scenario.homeEnded, context.Cause(atHome.Context()))
			require.Equal(t, scenario.otherEnded, context.Cause(atOther.Context()))
			require.Equal(t, scenario.otherEnded, refusal(t, g, caller), "a session that signed in earlier")
		})
	}
}

func TestAUserWhoIsGoneKeepsTheirLastBytes(t *testing.T) {
	for _, orders := range []nodesync.Orders{{Whole: true}, {Gone: []int64{otter, 99}}} {
		g := gateFor(asListed)
		flow := open(t, g, home, "192.0.2.1")
		require.NoError(t, flow.Pass(gate.Down, 300))
		require.True(t, g.Follow(orders))
		require.ErrorIs(t, flow.Pass(gate.Down, 1), gate.ErrNoAccess)
		flow.Close()
		require.Empty(t, g.Members(home))
		require.Empty(t, g.Roster().Users)
		require.Equal(t, map[int64]nodesync.Bytes{otter: {Down: 300}}, g.TakeTraffic())
		require.Empty(t, g.TakeTraffic())
	}
}

func TestWhatIsLeftAllowsForBytesThatMovedDuringAReport(t *testing.T) {
	leaving := func(bytes int64) func(*nodesync.User) { return func(user *nodesync.User) { user.Left = &bytes } }
	g := gateFor(leaving(1600))
	flow := open(t, g, home, "192.0.2.1")
	require.NoError(t, flow.Pass(gate.Up, 99))
	require.False(t, g.NearLimit())
	require.NoError(t, flow.Pass(gate.Down, 1))
	require.True(t, g.NearLimit())

	require.Equal(t, map[int64]nodesync.Bytes{otter: {Up: 99, Down: 1}}, g.TakeTraffic())
	require.NoError(t, flow.Pass(gate.Down, 400))
	require.False(t, follow(g, leaving(500)), "another node has used the rest")
	require.NoError(t, flow.Pass(gate.Down, 100))
	require.ErrorIs(t, flow.Pass(gate.Down, 1), gate.ErrNoTrafficLeft)
	require.Equal(t, map[int64]nodesync.Bytes{otter: {Down: 500}}, g.TakeTraffic())
}

func TestRestoreKeepsWhatIsLeftThoughTheRosterIsOlder(t *testing.T) {
	g := gateFor(func(user *nodesync.User) { user.Left = new(int64(1000)) })
	roster := g.Roster()
	flow := open(t, g, home, "192.0.2.1")
	require.NoError(t, flow.Pass(gate.Down, 600))
	g.TakeTraffic()
	require.NoError(t, flow.Pass(gate.Down, 399))

	for range 2 {
		counts := g.Counts()
		g = gate.New(time.Now)
		g.Restore(roster, counts)
	}
	flow = open(t, g, home, "192.0.2.1")
	require.NoError(t, flow.Pass(gate.Up, 1))
	require.ErrorIs(t, flow.Pass(gate.Up, 1), gate.ErrNoTrafficLeft)
	require.Equal(t, map[int64]nodesync.Bytes{otter: {Up: 1, Down: 399}}, g.TakeTraffic())
}

func TestAGrantEndsByTheConsolesClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		consoleNow := time.Now().Add(-8 * time.Hour)
		end := consoleNow.Add(time.Minute).UnixMilli()
		g := gateFor(func(user *nodesync.User) { user.Grants[1].Until, user.RecheckAt = end, end })
		g.SetConsoleTime(consoleNow)
		lasting, ending := open(t, g, home, "192.0.2.1"), open(t, g, other, "192.0.2.1")
		time.Sleep(time.Minute - time.Millisecond)
		require.NoError(t, ending.Pass(gate.Up, 1))
		require.Empty(t, g.Due())
		time.Sleep(time.Millisecond)
		g.Sweep()
		require.ErrorIs(t, context.Cause(ending.Context()), gate.ErrNoAccess)
		require.NoError(t, lasting.Pass(gate.Up, 1))
		require.Equal(t, []int64{otter}, g.Due())
	})
}

func TestOneUserCannotTakeEverySocket(t *testing.T) {
	g := gateFor(asListed)
	var last *gate.Flow
	for range gate.MaxFlows {
		last = open(t, g, home, "192.0.2.1")
	}
	require.ErrorIs(t, refusal(t, g, callerOf(g, other, "192.0.2.1")), gate.ErrTooManyFlows)
	last.Close()
	open(t, g, other, "192.0.2.1")
}
