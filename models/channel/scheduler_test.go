package channel_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/modeltest"
)

type caller struct {
	t        *testing.T
	w        *modeltest.World
	userID   int64
	routeKey string
	// failure is how the failing keys fail.
	failure channel.Failure
}

// call gives the keys that one call tries, until one that is not failing.
func (c caller) call(failing ...string) (tried []string) {
	selection := c.w.Scheduler.Begin(channel.Demand{Candidates: candidates(c.t, c.w), Model: "m", Route: "chat"})
	if c.routeKey != "" {
		require.NoError(c.t, selection.Follow(c.t.Context(), channel.Session{UserID: c.userID, Name: c.routeKey}))
	}
	for credential := selection.Next(); credential.IsFound(); credential = selection.Next() {
		tried = append(tried, credential.Secret)
		if !slices.Contains(failing, credential.Secret) {
			selection.Done(credential, channel.Outcome{Served: true})
			break
		}
		selection.Done(credential, channel.Outcome{Failure: &c.failure})
	}
	require.NoError(c.t, selection.KeepSession(c.t.Context()))
	return tried
}

func TestEachKeyIsTriedOnceInOrderOfRank(t *testing.T) {
	c := caller{t: t, w: modeltest.New(t)}
	add(t, c.w, "low", channel.Input{}, "low")
	add(t, c.w, "high", channel.Input{Priority: new(int64(5))}, "high1", "high2")
	add(t, c.w, "promoted", channel.Input{Priority: new(int64(-1)), Promotion: new(true)}, "promoted")
	add(t, c.w, "off", channel.Input{Promotion: new(true), Status: new(channel.Disabled)}, "off")
	all := []string{"promoted", "high1", "high2", "low"}
	c.failure.Blame = dialect.BlameKey
	require.Equal(t, all, c.call(all...))
	require.Len(t, c.call(all...), 1, "when all are cooling, only the next due is tried")
}

func TestEqualsShareTheLoad(t *testing.T) {
	c := caller{t: t, w: modeltest.New(t)}
	add(t, c.w, "a", channel.Input{}, "a1", "a2")
	add(t, c.w, "b", channel.Input{}, "b")
	require.Equal(t, []string{"a1", "b", "a2", "b"}, slices.Concat(c.call(), c.call(), c.call(), c.call()))
}

func TestCooldownGrowsOnRepeatsAndFollowsRetryAfter(t *testing.T) {
	c := caller{t: t, w: modeltest.New(t)}
	add(t, c.w, "first", channel.Input{Priority: new(int64(1))}, "first")
	add(t, c.w, "second", channel.Input{}, "second")
	restsFor := func(rest time.Duration) {
		t.Helper()
		require.Equal(t, []string{"first", "second"}, c.call("first"))
		c.w.Clock.Advance(rest - time.Second)
		require.Equal(t, []string{"second"}, c.call())
		c.w.Clock.Advance(time.Second)
	}
	restsFor(30 * time.Second)
	restsFor(time.Minute)
	restsFor(2 * time.Minute)
	require.Equal(t, []string{"first"}, c.call())
	c.failure.RetryAfter = 7 * time.Second
	restsFor(7 * time.Second)
	require.Equal(t, []string{"first"}, c.call())
}

func TestABindingHoldsForThirtyMinutesPerUserAndRouteKey(t *testing.T) {
	c := caller{t: t, w: modeltest.New(t), userID: 1, routeKey: "session"}
	add(t, c.w, "plain", channel.Input{}, "plain")
	require.Equal(t, []string{"plain"}, c.call())
	add(t, c.w, "promoted", channel.Input{Promotion: new(true)}, "promoted")
	c.w.Clock.Advance(30*time.Minute - time.Second)
	require.Equal(t, []string{"plain"}, c.call())
	other := c
	other.userID = 2
	require.Equal(t, []string{"promoted"}, other.call())
	require.Equal(t, []string{"promoted", "plain"}, other.call("promoted"))
	c.w.Clock.Advance(time.Minute)
	require.Equal(t, []string{"plain"}, other.call(), "failover moves the binding")
	c.w.Clock.Advance(29 * time.Minute)
	require.Equal(t, []string{"promoted"}, c.call())
}

func TestAChannelAtItsLimitIsSkipped(t *testing.T) {
	c := caller{t: t, w: modeltest.New(t)}
	add(t, c.w, "limited", channel.Input{RPM: new(2)}, "limited")
	c.call()
	c.w.Clock.Advance(20 * time.Second)
	require.Len(t, c.call(), 1)
	require.Empty(t, c.call())
	require.Equal(t, 40*time.Second, c.w.Scheduler.Begin(channel.Demand{Candidates: candidates(t, c.w)}).Wait())
	c.w.Clock.Advance(40 * time.Second)
	require.Len(t, c.call(), 1)
	require.Empty(t, c.call())
}
