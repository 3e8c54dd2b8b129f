package gate_test

import (
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/noded/gate"
	"github.com/stile-console/stile/internal/nodesync"
)

// The clock here is synctest's, so these times are exact and take none.
func TestSpeedIsSharedByAUsersConnectionsInEachDirection(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := gateFor(func(user *nodesync.User) { user.SpeedMbps = 8 })
		first, second := open(t, g, home, "192.0.2.1"), open(t, g, other, "192.0.2.1")
		secondsFor := func(bytes int) float64 {
			began := time.Now()
			var all sync.WaitGroup
			for _, flow := range []*gate.Flow{first, second} {
				all.Go(func() { assert.NoError(t, flow.Pass(gate.Down, bytes/2)) })
			}
			all.Go(func() { assert.NoError(t, first.Pass(gate.Up, bytes)) })
			all.Wait()
			return time.Since(began).Seconds()
		}
		require.InDelta(t, 9.9, secondsFor(10_000_000), 0.001)
		follow(g, func(user *nodesync.User) { user.SpeedMbps = 80 })
		require.InDelta(t, 0.9, secondsFor(10_000_000), 0.001, "open connections get the new speed")
		follow(g, asListed)
		require.Zero(t, secondsFor(10_000_000))
	})
}

func TestAPortionTakesATenthOfASecondAtMost(t *testing.T) {
	g := gateFor(asListed)
	flow := open(t, g, home, "192.0.2.1")
	require.Equal(t, 1<<20, flow.Portion(gate.Down, 1<<20))
	follow(g, func(user *nodesync.User) { user.SpeedMbps = 1 })
	require.Equal(t, 12_500, flow.Portion(gate.Down, 1<<20))
	require.Equal(t, 100, flow.Portion(gate.Down, 100))
}

func twoDevices(user *nodesync.User) { user.Devices = 2 }

func TestADeviceKeepsItsPlaceWhileItMovesBytes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := gateFor(twoDevices)
		laptop, phone := open(t, g, home, "192.0.2.1"), open(t, g, home, "2001:db8::1")
		open(t, g, other, "::ffff:192.0.2.1")
		open(t, g, other, "2001:db8::2")
		for _, third := range []string{"192.0.2.0", "2001:db8:0:1::1"} {
			require.ErrorIs(t, refusal(t, g, callerOf(g, home, third)), gate.ErrTooManyDevices)
		}

		time.Sleep(gate.DeviceQuiet - time.Second)
		require.NoError(t, laptop.Pass(gate.Up, 1))
		time.Sleep(time.Second)
		require.Equal(t, []nodesync.Device{{UserID: otter, EndpointID: home, Address: "192.0.2.1"}}, g.Online())
		open(t, g, home, "192.0.2.3")
		require.ErrorIs(t, phone.Pass(gate.Up, 1), gate.ErrTooManyDevices, "an old connection is no way round")

		follow(g, func(user *nodesync.User) { user.Devices = 1 })
		open(t, g, home, "192.0.2.3")
		require.ErrorIs(t, laptop.Pass(gate.Up, 1), gate.ErrTooManyDevices)
	})
}

func TestTwoNodesThatEachGaveAwayTheLastPlaceKeepTheSameDevice(t *testing.T) {
	near, far := gateFor(twoDevices), gateFor(twoDevices)
	open(t, near, home, "192.0.2.1")
	kept, surplus := open(t, far, home, "192.0.2.2"), open(t, near, home, "192.0.2.3")
	near.SetElsewhere(map[int64][]string{otter: {"192.0.2.2"}})
	far.SetElsewhere(map[int64][]string{otter: {"192.0.2.3", "192.0.2.1", "no address"}})
	require.NoError(t, kept.Pass(gate.Up, 1))
	require.ErrorIs(t, surplus.Pass(gate.Up, 1), gate.ErrTooManyDevices)
	open(t, far, home, "192.0.2.1")
}

func TestADeviceElsewhereLosesItsPlaceWhileTheConsoleIsAway(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := gateFor(twoDevices)
		g.SetElsewhere(map[int64][]string{otter: {"192.0.2.1", "192.0.2.2"}})
		time.Sleep(gate.DeviceQuiet - time.Second)
		require.ErrorIs(t, refusal(t, g, callerOf(g, home, "192.0.2.3")), gate.ErrTooManyDevices)
		time.Sleep(time.Second)
		open(t, g, home, "192.0.2.3")
	})
}
