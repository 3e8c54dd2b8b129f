package traffic_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/traffic"
)

const day = 24 * time.Hour

var byTerm = plan.Limits{TrafficBytes: 80, TotalTrafficBytes: 100, TrafficCycle: plan.CycleTerm}

func TestAMonthBoughtOnThe28thGetsOneAllowance(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		m := newMeter(t, w).at("2027-03-28T10:20:30Z")
		m.follow(cycle.Cycle{ResetDay: 5})
		subscription := m.subscribe("month", byTerm)
		m.use(80)
		for _, moment := range []string{"2027-04-01T00:00:00Z", "2027-04-05T00:00:00Z", "2027-04-27T10:20:29Z"} {
			require.Zero(t, m.at(moment).left(), moment)
		}
		require.Equal(t, subscription.ExpiresAt, m.quota().NextTurn())
		require.True(t, m.quota().Last)

		modeltest.Must(m.Plans.Renew(t.Context(), subscription.ID, plan.Renewal{}))
		require.Zero(t, m.left(), "renewing adds time")
		require.False(t, m.quota().Last)
		m.use(5)
		require.EqualValues(t, 80, m.at("2027-04-27T10:20:30Z").left())
		m.use(1)
		require.Equal(t, []int64{1, 1}, []int64{m.used(), m.pooled()})
	})
}

func TestANewSubscriptionStartsExactlyAndLeavesOtherCyclesAlone(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		tokyo := newMeter(t, w).at("2027-03-10T10:00:00Z")
		own, pinned := tokyo.on("Own", 100), tokyo.on("Pinned", 100)
		own.set(new(int64(50)), "")
		pinned.set(nil, traffic.ByNode)
		pond := access.OfTeam(w.AddTeam(t, "pond", tokyo.user).ID)
		shared := w.AddPlan(t, "shared", plan.Input{TermDays: new(20), Limits: &plan.Limits{TotalTrafficBytes: 900}})
		w.Subscribe(t, pond, shared)
		used := func() []int64 { return []int64{tokyo.used(), own.used(), pinned.used(), tokyo.pooled()} }
		for _, m := range []meter{tokyo, own, pinned} {
			m.use(40)
		}

		mine := tokyo.subscribe("mine", byTerm)
		require.Equal(t, []int64{0, 40, 40, 0}, used(), "in the same instant")
		tokyo.use(3)
		modeltest.Must(w.Plans.ChangePlan(t.Context(), modeltest.Must(w.Plans.Live(t.Context(), pond)).ID,
			w.AddPlan(t, "other", plan.Input{Limits: &plan.Limits{TotalTrafficBytes: 900}}).ID, nil))
		require.Equal(t, []int64{3, 40, 40, 3}, used(), "the team's new subscription does not govern")

		modeltest.Must(w.Plans.Cancel(t.Context(), mine.ID, plan.Cancellation{}))
		require.Equal(t, []int64{43, 40, 40, 123}, used(), "the team's calendar month has it all")
		require.EqualValues(t, 900, tokyo.quota().Pool.Limit)
	})
}

func TestEachMemberHasAPoolOfTheMostGenerousTeam(t *testing.T) {
	w := modeltest.New(t)
	m := newMeter(t, w)
	heron := m
	heron.user = w.AddUser(t, "heron")
	m.use(70)
	for _, step := range []struct {
		slug   string
		limits plan.Limits
		left   int64
	}{
		{"small-pool", plan.Limits{TotalTrafficBytes: 100, TrafficCycle: plan.CycleTerm}, 100},
		{"less-on-a-node", plan.Limits{TrafficBytes: 90, TrafficCycle: plan.CycleTerm}, 100},
		{"larger-pool", plan.Limits{TotalTrafficBytes: 300, TrafficBytes: 200, TrafficCycle: plan.CycleTerm}, 200},
	} {
		team := w.AddTeam(t, step.slug, m.user, heron.user)
		w.Subscribe(t, access.OfTeam(team.ID), w.AddPlan(t, step.slug, plan.Input{Limits: &step.limits}))
		require.Equal(t, step.left, m.left(), step.slug)
	}
	heron.use(150)
	require.Equal(t, []int64{200, 50}, []int64{m.left(), heron.left()})
	m.subscribe("own", byTerm)
	require.EqualValues(t, 80, m.left(), "a plan of one's own replaces the team's")
}

func TestAPlanThatIsSwitchedToTermsCountsFromItsSubscription(t *testing.T) {
	m := newMeter(t, modeltest.New(t)).at("2027-03-28T10:20:00Z")
	m.use(11)
	subscription := m.subscribe("month", plan.Limits{TrafficBytes: 80})
	m.use(20)
	m.at("2027-04-02T00:00:00Z").use(5)
	require.EqualValues(t, 5, m.used())
	modeltest.Must(m.Plans.Update(t.Context(), *subscription.PlanID, plan.Input{Limits: &byTerm}))
	require.Equal(t, []int64{25, 25}, []int64{m.used(), m.pooled()})

	m.Clock.Advance(40 * day)
	m.use(9)
	modeltest.Must(m.Plans.Renew(t.Context(), subscription.ID, plan.Renewal{}))
	require.Zero(t, m.pooled(), "one that comes back after a lapse starts over")
}
