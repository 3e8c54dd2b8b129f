package traffic_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/traffic"
)

func (m meter) reset(nodeID *int64) {
	require.True(m.t, m.noted(func() {
		modeltest.Must(m.Traffic.Reset(m.t.Context(), m.user.ID, traffic.ResetInput{NodeID: nodeID}))
	}))
}

func TestAResetHoldsUnderEveryCycleThatFollows(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		tokyo := newMeter(t, w).at("2027-03-10T10:30:00Z")
		osaka, gone := tokyo.on("Osaka", 200), tokyo.on("Gone", 100)
		heron := osaka
		heron.user = w.AddUser(t, "heron")
		heron.use(4)
		planID := *tokyo.subscribe("pool", plan.Limits{TotalTrafficBytes: 1000}).PlanID
		tokyo.use(100)
		osaka.use(100)
		gone.use(30)
		require.NoError(t, w.Nodes.Delete(t.Context(), gone.node.ID))
		requireEverywhere := func(want ...int64) {
			t.Helper()
			used := func() []int64 { return []int64{tokyo.used(), osaka.used(), tokyo.pooled()} }
			require.Equal(t, want, used())
			for _, day := range []int{5, cycle.Never, 1} {
				tokyo.follow(cycle.Cycle{ResetDay: day})
				require.Equal(t, want, used(), "on day %d", day)
			}
			for _, limits := range []plan.Limits{byTerm, {TotalTrafficBytes: 1000}} {
				modeltest.Must(w.Plans.Update(t.Context(), planID, plan.Input{Limits: &limits}))
				require.Equal(t, want, used(), "under %+v", limits)
			}
		}

		tokyo.reset(&osaka.node.ID)
		requireEverywhere(100, 0, 130)
		osaka.use(3)
		requireEverywhere(100, 6, 136)
		tokyo.reset(nil)
		requireEverywhere(0, 0, 0)
		tokyo.use(7)
		requireEverywhere(7, 0, 7)

		require.EqualValues(t, 8, heron.used())
		require.EqualValues(t, 240, tokyo.chartedToday())
	})
}

func TestResettingANodeGivesThePoolOnlyItsShareOfThePoolsCycle(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		tokyo := newMeter(t, w).at("2027-02-25T10:00:00Z")
		osaka := tokyo.on("Osaka", 100)
		modeltest.Must(w.Nodes.Update(t.Context(), osaka.node.ID, node.Input{ResetDay: new(20)}))
		osaka.use(50)
		osaka.at("2027-03-03T10:00:00Z").use(20)
		tokyo.use(40)
		tokyo.reset(&osaka.node.ID)
		require.Equal(t, []int64{0, 40}, []int64{osaka.used(), tokyo.pooled()})

		osaka.use(9)
		tokyo.subscribe("term", byTerm)
		osaka.use(20)
		tokyo.use(5)
		tokyo.reset(&osaka.node.ID)
		osaka.use(1)
		require.Equal(t, []int64{1, 5, 6}, []int64{osaka.used(), tokyo.used(), tokyo.pooled()})
	})
}

func TestAResetThatRacesWithReportsLeavesThePoolTheSumOfTheNodes(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		tokyo := newMeter(t, w)
		nodes := []meter{tokyo, tokyo.on("Osaka", 150)}
		onTokyo := traffic.ResetInput{NodeID: &tokyo.node.ID}
		report := map[int64]traffic.Bytes{tokyo.user.ID: {Down: 10}}
		for range 3 {
			modeltest.Race(t, w, func(racer int) error {
				if racer == 3 {
					return modeltest.Failure(w.Traffic.Reset(t.Context(), tokyo.user.ID, onTokyo))
				}
				return w.Traffic.Count(t.Context(), nodes[racer%2].node.ID, report)
			})
		}
		require.EqualValues(t, 135, nodes[1].used())
		require.Equal(t, tokyo.used()+135, tokyo.pooled())
	})
}
