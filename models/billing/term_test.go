package billing_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
)

func TestEveryEndingSettlesWithWhoeverPaid(t *testing.T) {
	type scene struct {
		shop
		pond team.Team
		held plan.Subscription
	}
	cancel := func(credit bool) func(scene) error {
		return func(s scene) error {
			return modeltest.Failure(s.Plans.Cancel(s.t.Context(), s.held.ID, plan.Cancellation{Credit: credit}))
		}
	}
	for name, test := range map[string]struct {
		end  func(s scene) error
		want string
	}{
		"root changes the plan": {want: "$20.00", end: func(s scene) error {
			other := s.offer("other", 5, 30, plan.Limits{})
			return modeltest.Failure(s.Plans.ChangePlan(s.t.Context(), s.held.ID, other.ID, nil))
		}},
		"root cancels":             {want: "$0.00", end: cancel(false)},
		"root cancels with credit": {want: "$20.00", end: cancel(true)},
		"the plan is deleted": {want: "$20.00", end: func(s scene) error {
			return modeltest.Failure(s.Plans.Delete(s.t.Context(), *s.held.PlanID))
		}},
		"the team is deleted": {want: "$20.00", end: func(s scene) error { return s.Teams.Delete(s.t.Context(), s.pond.ID) }},
		"the team goes with its owner": {want: "$20.00", end: func(s scene) error {
			return s.Accounts.Delete(s.t.Context(), s.pond.OwnerID)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(t *testing.T, s shop) {
				pond := s.AddTeam(t, "pond", s.AddUser(t, "heron"))
				modeltest.Must(s.Teams.AddMember(t.Context(), pond.ID, s.buyer.ID, team.RoleAdmin))
				s.buyFor(pond, s.buyer, s.teamOffer(plan.Limits{}))
				require.NoError(t, s.Teams.RemoveMember(t.Context(), s.buyer.ID, pond.ID, s.buyer.ID))
				s.Clock.Advance(10 * day)
				held := modeltest.Must(s.Plans.Live(t.Context(), access.OfTeam(pond.ID)))
				require.NoError(t, test.end(scene{shop: s, pond: pond, held: *held}))
				assert.Equal(t, test.want, s.balance())
			})
		})
	}
}

func TestATeamKeepsTheTermThatADeletedUserPaidFor(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		heron := s.AddUser(t, "heron")
		pond := s.AddTeam(t, "pond", s.buyer)
		modeltest.Must(s.Teams.AddMember(t.Context(), pond.ID, heron.ID, team.RoleAdmin))
		s.buyFor(pond, heron, s.teamOffer(plan.Limits{}))
		require.NoError(t, s.Accounts.Delete(t.Context(), heron.ID))
		assert.NotNil(t, modeltest.Must(s.Plans.Live(t.Context(), access.OfTeam(pond.ID))))
		require.NoError(t, s.Teams.Delete(t.Context(), pond.ID))
		assert.Equal(t, "$0.00", s.balance())
	})
}

func TestGivingNeverShortens(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		ctx, year := t.Context(), s.offer("year", 365, 365, plan.Limits{})
		s.buy(year)
		give := func(to plan.Plan, in time.Duration) error {
			assignment := plan.Assignment{PlanID: to.ID, ExpiresAt: new(s.Clock.Now().Add(in))}
			return s.Plans.GiveToAll(ctx, []access.Subject{s.holder()}, assignment)
		}
		renew := func(in time.Duration) error {
			return modeltest.Failure(s.Plans.Renew(ctx, s.live().ID, plan.Renewal{ExpiresAt: new(s.Clock.Now().Add(in))}))
		}
		require.NoError(t, give(year, 7*day))
		require.NoError(t, renew(7*day))
		modeltest.RequireFault(t, fault.CodeInvalid, give(year, -day))
		modeltest.RequireFault(t, fault.CodeInvalid, give(s.offer("other", 1, 30, plan.Limits{}), -day))
		modeltest.RequireFault(t, fault.CodeInvalid, renew(-day))
		assert.Equal(t, "year for 365 days", s.holding())

		require.NoError(t, give(year, 400*day))
		assert.Equal(t, "year for 400 days", s.holding())
		assert.Equal(t, "$365.00", s.unused(s.holder()))
	})
}

func TestDaysThatAnEditRemovedAreNeverCredited(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		month := s.offer("month", 30, 30, plan.Limits{})
		s.buy(month)
		s.buy(month)
		s.setEnd(10 * day)
		s.setEnd(100 * day)
		assert.Equal(t, "$10.00", s.unused(s.holder()))
		s.setEnd(5 * day)
		s.buy(month)
		assert.Equal(t, "$35.00", s.unused(s.holder()))
	})
}

func TestAFreePlanIsHeldAtMostOneTermAhead(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		free := s.offer("free", 0, 30, plan.Limits{})
		press := func(int) error { return s.Billing.BuyWithBalance(t.Context(), s.wish(free)) }
		assert.Equal(t, 1, modeltest.Race(t, s.World, press))
		for range 60 {
			s.Clock.Advance(time.Hour)
			require.NoError(t, press(0))
		}
		assert.Equal(t, "free for 30 days", s.holding())
	})
}

func TestALapsedSubscriptionComesBackWithTodaysTemplate(t *testing.T) {
	for name, revive := range map[string]func(s shop, id int64){
		"renewed": func(s shop, id int64) { modeltest.Must(s.Plans.Renew(s.t.Context(), id, plan.Renewal{})) },
		"moved": func(s shop, id int64) {
			modeltest.Must(s.Plans.Edit(s.t.Context(), id, plan.Edit{ExpiresAt: new(s.Clock.Now().Add(day))}))
		},
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(t *testing.T, s shop) {
				tokyo, _ := s.AddNode(t, "Tokyo", node.VLESS)
				osaka, _ := s.AddNode(t, "Osaka", node.VLESS)
				pro := s.AddPlan(t, "pro", modeltest.WithNodes(tokyo))
				held := s.Subscribe(t, s.holder(), pro)
				s.Clock.Advance(31 * day)
				s.edit(pro, modeltest.WithNodes(osaka))
				modeltest.Must(s.Plans.ApplyToSubscribers(t.Context(), pro.ID, nil))
				revive(s, held.ID)
				assert.False(t, s.Has(t, s.buyer, access.OnNode(tokyo.ID, "")))
				assert.True(t, s.Has(t, s.buyer, access.OnNode(osaka.ID, "")))
			})
		})
	}
}

func TestAQuoteNamesWhereATeamsPlanAllowsMore(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		ofTeam := plan.Limits{Spend30d: new(500 * money.Dollar), TrafficBytes: 1000, SpeedMbps: 100}
		s.Subscribe(t, access.OfTeam(s.AddTeam(t, "pond", s.buyer).ID), s.teamOffer(ofTeam))
		for slug, test := range map[string]struct {
			limits plan.Limits
			want   []plan.Service
		}{
			"less-spend":    {allowing(10), []plan.Service{plan.ServiceRelay}},
			"more-spend":    {allowing(900), nil},
			"short-window":  {plan.Limits{Spend5h: new(50 * money.Dollar)}, []plan.Service{plan.ServiceRelay}},
			"slower":        {plan.Limits{TrafficBytes: 9000, SpeedMbps: 10}, []plan.Service{plan.ServiceNodes}},
			"small-pool":    {plan.Limits{TotalTrafficBytes: 900, SpeedMbps: 100}, []plan.Service{plan.ServiceNodes}},
			"more-per-node": {plan.Limits{TrafficBytes: 2000}, nil},
			"only-rules":    {plan.Limits{ForwardRules: 1}, nil},
		} {
			var services []plan.Service
			wish := billing.Purchase{Buyer: s.buyer, PlanID: s.offer(slug, 10, 30, test.limits).ID}
			for _, narrowing := range modeltest.Must(s.Billing.Quote(t.Context(), wish)).Narrowings {
				services = append(services, narrowing.Service)
			}
			assert.Equal(t, test.want, services, slug)
		}
	})
}
