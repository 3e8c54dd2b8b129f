package traffic_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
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
	require.ErrorContains(t, w.Traffic.Count(t.Context(), first.on("Dearest", 10_000).node.ID, huge), "The largest amount")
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
		require.EqualValues(t, 200, modeltest.Must(w.Traffic.NodeDays(t.Context(), osaka.node.ID, time.UTC))[29].Total())

		require.NoError(t, w.Nodes.Delete(t.Context(), osaka.node.ID))
		for _, day := range []int{1, 6, cycle.Never} {
			tokyo.follow(cycle.Cycle{ResetDay: day})
			require.EqualValues(t, 257, tokyo.pooled(), "day %d", day)
		}
		require.EqualValues(t, 207, modeltest.Must(w.Traffic.UserDays(t.Context(), tokyo.user.ID, time.UTC))[29].Total())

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

func TestNodesHearOfEachHalvingOfAPool(t *testing.T) {
	m := newMeter(t, modeltest.New(t))
	m.subscribe("pool", plan.Limits{TotalTrafficBytes: 1000})
	for _, step := range []struct {
		bytes int64
		noted bool
	}{{400, false}, {88, false}, {1, true}, {255, false}, {200, true}, {24, false}, {32, true}} {
		require.Equal(t, step.noted, m.noted(func() { m.use(step.bytes) }), "%d left", m.left())
	}
	require.Zero(t, m.left())
}

func TestRacingNodesKeepThePoolExactAndNoticeItsEnd(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		m := newMeter(t, w)
		var nodes []meter
		for racer := range modeltest.Racers {
			nodes = append(nodes, m.on(fmt.Sprint("Node ", racer), 100))
		}
		m.subscribe("pool", plan.Limits{TotalTrafficBytes: 3 * modeltest.Racers * 10})
		other := w.AddUser(t, "heron")
		race := func() {
			modeltest.Race(t, w, func(racer int) error {
				report := map[int64]traffic.Bytes{m.user.ID: {Up: 3, Down: 7}, other.ID: {Down: 1}}
				return w.Traffic.Count(t.Context(), nodes[racer].node.ID, report)
			})
		}
		race()
		race()
		start := modeltest.Must(changelog.Since(t.Context(), w.DB, 0))
		race()
		require.Equal(t, traffic.Bytes{Up: 72, Down: 168}, m.quota().Pool.Used)
		require.True(t, m.quota().Exhausted())
		noted := modeltest.Must(changelog.Since(t.Context(), w.DB, start.Cursor)).UserIDs
		require.Len(t, noted, 4, "from 80 bytes: at 60, 30, 10 and 0")
	})
}

func TestCountOnceCountsOnlyWhatIsNew(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		m := newMeter(t, w)
		report := map[int64]traffic.Bytes{m.user.ID: {Down: 10}}
		firstOnly := func(tx *db.Tx) (bool, error) {
			seen, err := db.Exists[node.Node](tx.Where("sort_order = 1"))
			if err != nil || seen {
				return false, err
			}
			return true, tx.Exec("UPDATE nodes SET sort_order = 1").Error
		}
		modeltest.Race(t, w, func(int) error { return w.Traffic.CountOnce(t.Context(), m.node.ID, report, firstOnly) })
		require.EqualValues(t, 10, m.used())

		refusal := errors.New("no room for the number")
		refuse := func(*db.Tx) (bool, error) { return true, refusal }
		require.ErrorIs(t, w.Traffic.CountOnce(t.Context(), m.node.ID, report, refuse), refusal)
		require.ErrorIs(t, w.Traffic.CountOnce(t.Context(), m.node.ID, nil, refuse), refusal, "an empty one is asked about")
		require.EqualValues(t, 10, m.used())
	})
}
