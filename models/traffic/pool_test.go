package traffic_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/traffic"
)

// on gives the same user on a new node.
func (m meter) on(name string, percent int) meter {
	m.node, _ = m.AddNode(m.t, name, node.VLESS)
	m.weigh(percent)
	return m
}

func (m meter) weigh(percent int) {
	modeltest.Must(m.Nodes.Update(m.t.Context(), m.node.ID, node.Input{TrafficPercent: &percent}))
}

func (m meter) subscribe(slug string, limits plan.Limits) plan.Subscription {
	return m.Subscribe(m.t, access.OfUser(m.user.ID), m.AddPlan(m.t, slug, plan.Input{Limits: &limits}))
}

func (m meter) pooled() int64 { return m.quota().Pool.Used.Total() }

func (m meter) chartedToday() int64 {
	return modeltest.Must(m.Traffic.UserDays(m.t.Context(), m.user.ID, time.UTC))[29].Total()
}

func (m meter) left() int64 {
	bytes, limited := m.quota().Left()
	require.True(m.t, limited)
	require.Equal(m.t, bytes == 0, m.quota().Exhausted())
	return bytes
}

// noted reports whether a step made the nodes look at the user again.
func (m meter) noted(step func()) bool {
	before := modeltest.Must(changelog.Since(m.t.Context(), m.DB, 0))
	step()
	after := modeltest.Must(changelog.Since(m.t.Context(), m.DB, before.Cursor))
	for _, id := range after.UserIDs {
		require.Equal(m.t, m.user.ID, id)
	}
	return len(after.UserIDs) > 0
}

func TestAUserIsServedUnderBothTheQuotaAndThePool(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		tokyo := newMeter(t, w)
		dear, own, free := tokyo.on("Dear", 300), tokyo.on("Own", 100), tokyo.on("Free", 0)
		tokyo.subscribe("pool", plan.Limits{TrafficBytes: 600, TotalTrafficBytes: 1000})
		own.set(new(int64(0)), "")
		require.Equal(t, []int64{600, 200, 1000}, []int64{tokyo.left(), dear.left(), own.left()})

		tokyo.use(600)
		require.Equal(t, traffic.ByQuota, tokyo.quota().StoppedBy())
		require.Equal(t, []int64{0, 134, 400}, []int64{tokyo.left(), dear.left(), own.left()})

		free.use(5000)
		dear.use(100)
		own.use(100)
		require.EqualValues(t, 1000, tokyo.pooled())
		for _, stopped := range []meter{tokyo, dear, own} {
			require.Equal(t, traffic.ByPool, stopped.quota().StoppedBy())
			require.Zero(t, stopped.left())
		}
		_, limited := free.quota().Left()
		require.False(t, limited || free.quota().Exhausted())
		require.Zero(t, free.quota().NextTurn())
	})
}

func TestSmallReportsCountAsMuchAsOneLargeOne(t *testing.T) {
	w := modeltest.New(t)
	first := newMeter(t, w)
	for _, percent := range []int{1, 33, 50, 150, 999, 10_000} {
		m := first.on(fmt.Sprint("Node ", percent), percent)
		m.set(new(int64(percent)*3), "")
		for moved := int64(0); moved < 300; moved += 3 {
			require.Equal(t, 300-moved, m.left(), "at %d%%", percent)
			m.use(3)
		}
		require.EqualValues(t, percent*3, m.used())
		require.Zero(t, m.left())
	}
	require.EqualValues(t, 3*(1+33+50+150+999+10_000), first.pooled())

	huge := map[int64]traffic.Bytes{first.user.ID: {Down: 1 << 50}}
	dearest := first.on("Dearest", 10_000)
	require.ErrorContains(t, w.Traffic.Count(t.Context(), dearest.node.ID, huge), "The largest amount")
}

func TestANewPercentageOrADeletedNodeRewritesNoHistory(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		tokyo := newMeter(t, w).at("2027-03-10T10:00:00Z")
		osaka := tokyo.on("Osaka", 200)
		osaka.use(100)
		osaka.weigh(50)
		osaka.use(100)
		tokyo.use(7)
		require.Equal(t, []int64{250, 257}, []int64{osaka.used(), tokyo.pooled()})
		tokyo.follow(cycle.Cycle{ResetDay: 5})
		require.Equal(t, []int64{250, 257}, []int64{osaka.used(), tokyo.pooled()}, "counted again")
		days := modeltest.Must(w.Traffic.NodeDays(t.Context(), osaka.node.ID, time.UTC))
		require.EqualValues(t, 200, days[29].Total())

		require.NoError(t, w.Nodes.Delete(t.Context(), osaka.node.ID))
		for _, day := range []int{1, 6, cycle.Never} {
			tokyo.follow(cycle.Cycle{ResetDay: day})
			require.EqualValues(t, 257, tokyo.pooled(), "day %d", day)
		}
		require.EqualValues(t, 207, tokyo.chartedToday())

		require.NoError(t, tokyo.at("2028-01-01T00:00:00Z").Traffic.Prune(t.Context()))
		var kept int64
		require.NoError(t, w.DB.Read(t.Context()).Table("deleted_node_hours").Count(&kept).Error)
		require.Equal(t, []int64{0, 257}, []int64{kept, tokyo.pooled()})
	})
}

func TestNextTurnIsTheFirstEndOfALimitsCycleOrOfThePlan(t *testing.T) {
	m := newMeter(t, modeltest.New(t)).at("2027-03-10T10:00:00Z")
	next := func() string { return m.quota().NextTurn().Format(time.DateOnly) }
	require.Zero(t, m.quota().NextTurn())
	m.subscribe("pool", plan.Limits{TotalTrafficBytes: 100})
	require.Equal(t, "2027-04-01", next())
	modeltest.Must(m.Nodes.Update(t.Context(), m.node.ID, node.Input{ResetDay: new(20)}))
	require.Equal(t, "2027-04-01", next(), "the node's cycle limits nothing")
	m.set(new(int64(5)), "")
	require.Equal(t, "2027-03-20", next())
	m.at("2027-04-02T00:00:00Z")
	require.Equal(t, "2027-04-09", next())
}
