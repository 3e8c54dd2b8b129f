package traffic_test

import (
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/traffic"
)

// meter is one user on one node.
type meter struct {
	*modeltest.World
	t    *testing.T
	user account.User
	node node.Node
}

func newMeter(t *testing.T, w *modeltest.World) meter {
	tokyo, _ := w.AddNode(t, "Tokyo", node.VLESS)
	return meter{World: w, t: t, user: w.AddUser(t, "otter"), node: tokyo}
}

func (m meter) at(moment string) meter {
	parsed, err := time.Parse(time.RFC3339, moment)
	require.NoError(m.t, err)
	m.Clock.Set(parsed)
	return m
}

func (m meter) use(bytes int64) {
	assert.NoError(m.t, m.Traffic.Count(m.t.Context(), m.node.ID, map[int64]traffic.Bytes{m.user.ID: {Up: 1, Down: bytes - 1}}))
}

func (m meter) quota() traffic.Quota {
	quota, err := m.Traffic.Quota(m.t.Context(), m.user.ID, m.node.ID)
	require.NoError(m.t, err)
	return quota
}

func (m meter) used() int64 { return m.quota().Used.Total() }

func (m meter) set(limit *int64, source traffic.ResetSource) {
	_, err := m.Traffic.SetQuota(m.t.Context(), m.user.ID, m.node.ID, traffic.QuotaInput{Limit: check.Given(limit), ResetSource: &source})
	require.NoError(m.t, err)
}

func (m meter) follow(own cycle.Cycle) {
	require.NoError(m.t, m.Traffic.SetCycle(m.t.Context(), m.user.ID, &own))
}

func TestACycleTurnsOverAShortMonthInItsZoneWithNothingRunning(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		m := newMeter(t, w)
		m.follow(cycle.Cycle{ResetDay: 31, ResetTimeZone: "asia/kolkata"})
		m.set(new(int64(100)), traffic.ByUser)
		m.at("2027-02-10T00:00:00Z").use(60)
		m.at("2027-02-27T18:29:59Z").use(40)
		require.True(t, m.quota().Exhausted())
		require.Equal(t, "2027-02-27T18:30:00Z", m.quota().ResetsAt().Format(time.RFC3339))

		require.Zero(t, m.at("2027-02-27T18:30:00Z").used())
		m.use(7)
		require.EqualValues(t, 7, m.used(), "the turn is exact, though it falls inside an hour")
		require.Equal(t, "2027-03-30T18:30:00Z", m.quota().ResetsAt().Format(time.RFC3339))

		require.Zero(t, m.at("2027-08-15T00:00:00Z").used(), "the server was off for several turns")
	})
}

func TestMovingACycleCountsItsTrafficAgain(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		m := newMeter(t, w)
		m.at("2027-02-20T10:00:00Z").use(100)
		m.at("2027-03-02T10:00:00Z").use(20)
		m.at("2027-03-09T10:00:00Z").use(3)
		require.Equal(t, traffic.ByNode, m.quota().ResetSource)
		require.EqualValues(t, 23, m.used())

		m.follow(cycle.Cycle{ResetDay: 15})
		require.Equal(t, traffic.ByUser, m.quota().ResetSource)
		require.EqualValues(t, 123, m.used())
		m.follow(cycle.Cycle{ResetDay: 5})
		m.use(1)
		require.EqualValues(t, 4, m.used())
		m.set(nil, traffic.ByNode)
		require.EqualValues(t, 24, m.used())

		m.set(nil, traffic.ByUser)
		m.follow(cycle.Cycle{ResetDay: cycle.Never})
		require.NoError(t, m.at("2029-01-01T00:00:00Z").Traffic.Prune(t.Context()))
		require.EqualValues(t, 124, m.used())
		require.Nil(t, m.quota().ResetsAt())
	})
}

func TestAnUnsetQuotaFallsBackToThePlanAndZeroIsUnlimited(t *testing.T) {
	m := newMeter(t, modeltest.New(t))
	m.use(50)
	require.False(t, m.quota().Exhausted())
	m.Subscribe(t, access.OfUser(m.user.ID), m.AddPlan(t, "pro", plan.Input{Limits: &plan.Limits{TrafficBytes: 50}}))
	require.True(t, m.quota().Exhausted())
	m.set(new(int64(0)), "")
	require.False(t, m.quota().Exhausted())
	m.set(new(int64(51)), "")
	require.False(t, m.quota().Exhausted())
	m.set(nil, "")
	require.True(t, m.quota().Exhausted())
}

func TestParallelReportsAllCountAndChartByTheReadersDay(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		m := newMeter(t, w).at("2027-03-09T20:00:00Z")
		var all sync.WaitGroup
		for range 10 {
			all.Go(func() { m.use(5) })
		}
		all.Wait()
		require.EqualValues(t, 50, m.used())

		m.at("2027-03-10T03:00:00Z")
		inUTC, err := m.Traffic.NodeDays(t.Context(), m.node.ID, time.UTC)
		require.NoError(t, err)
		require.Equal(t, []traffic.Bytes{{Up: 10, Down: 40}, {}}, []traffic.Bytes{inUTC[28].Bytes, inUTC[29].Bytes})
		further, err := m.Traffic.UserDays(t.Context(), m.user.ID, time.FixedZone("east", 8*3600))
		require.NoError(t, err)
		require.EqualValues(t, 50, further[29].Total())
	})
}
