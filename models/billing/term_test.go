package billing_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
	"github.com/stile-console/stile/models/traffic"
)

func TestCreditGoesByTheLargestOfTimeSpendAndTraffic(t *testing.T) {
	month := plan.Limits{Spend30d: new(90 * money.Dollar), TrafficBytes: 1000}
	for name, test := range map[string]struct {
		days    int
		limits  plan.Limits
		passed  time.Duration
		spend   money.Micros
		traffic [2]int64
		want    string
	}{
		"nothing used":             {days: 30, limits: month, want: "$20.00"},
		"all spent at once":        {days: 30, limits: month, spend: 90, want: "$0.00"},
		"half spent":               {days: 30, limits: month, passed: day, spend: 45, want: "$10.00"},
		"more time than spend":     {days: 30, limits: month, passed: 10 * day, spend: 9, want: "$13.333333"},
		"a day that has begun":     {days: 20, limits: month, passed: time.Minute, want: "$19.00"},
		"the busiest node":         {days: 30, limits: month, spend: 9, traffic: [2]int64{750, 500}, want: "$5.00"},
		"traffic beyond the quota": {days: 30, limits: month, traffic: [2]int64{5000}, want: "$0.00"},
		"one month of four":        {days: 120, limits: month, spend: 90, traffic: [2]int64{1000}, want: "$15.00"},
		"a term within one window": {days: 7, limits: month, spend: 45, want: "$10.00"},
		"five weeks begin in 30 days": {
			days: 30, limits: plan.Limits{Spend7d: new(10 * money.Dollar), Spend30d: month.Spend30d}, spend: 10, want: "$16.00",
		},
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(t *testing.T, s shop) {
				s.buy(s.offer("pro", 20, test.days, test.limits))
				s.spend(s.buyer, test.spend)
				for i, bytes := range test.traffic {
					added, _ := s.AddNode(t, string(rune('A'+i)))
					s.move(s.buyer, added, bytes)
				}
				s.Clock.Advance(test.passed)
				s.buy(s.offer("free", 0, 30, plan.Limits{}))
				assert.Equal(t, test.want, s.balance())
			})
		})
	}
}

func TestCreditCountsRunningCallsAndNothingFromBeforeTheTerm(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		limits := plan.Limits{Spend30d: new(100 * money.Dollar), TrafficBytes: 1000}
		tokyo, _ := s.AddNode(t, "Tokyo")
		osaka, _ := s.AddNode(t, "Osaka")
		s.Subscribe(t, s.holder(), s.offer("gift", 0, 30, limits))
		s.spend(s.buyer, 40)
		s.move(s.buyer, tokyo, 900)
		s.Clock.Advance(time.Second)

		s.buy(s.offer("pro", 20, 30, limits))
		assert.Equal(t, "$20.00", s.unused(s.holder()))
		modeltest.Must(s.Traffic.SetQuota(t.Context(), s.buyer.ID, osaka.ID, ownQuota(5000)))
		s.move(s.buyer, osaka, 4000)
		s.move(s.buyer, tokyo, 100)
		assert.Equal(t, "$18.00", s.unused(s.holder()), "a quota that root set is not the plan's")
		modeltest.Must(s.Ledger.Hold(t.Context(), modeltest.CallFor(s.buyer.ID, int64(25*money.Dollar))))
		assert.Equal(t, "$15.00", s.unused(s.holder()))
	})
}

func TestCreditGoesByTheLimitsThatWereBought(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		pro := s.offer("pro", 20, 30, allowing(90))
		s.buy(pro)
		s.buy(pro)
		s.spend(s.buyer, 9)
		s.edit(pro, plan.Input{Limits: new(allowing(9))})
		assert.Equal(t, "$38.00", s.unused(s.holder()), "the term that has not begun is whole")
		s.Clock.Advance(30 * day)
		assert.Equal(t, "$20.00", s.unused(s.holder()))
	})
}

func TestATeamsCreditGoesByItsBusiestMemberEvenAfterTheyLeave(t *testing.T) {
	for name, leave := range map[string]func(s shop, teamID, userID int64) error{
		"staying": func(shop, int64, int64) error { return nil },
		"leaving": func(s shop, teamID, userID int64) error {
			return s.Teams.RemoveMember(s.t.Context(), userID, teamID, userID)
		},
		"being deleted": func(s shop, _, userID int64) error { return s.Accounts.Delete(s.t.Context(), userID) },
		"taking a plan of their own": func(s shop, _, userID int64) error {
			s.Subscribe(s.t, access.OfUser(userID), s.offer("own", 0, 30, allowing(500)))
			return nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(t *testing.T, s shop) {
				heron, lynx := s.AddUser(t, "heron"), s.AddUser(t, "lynx")
				pond := s.AddTeam(t, "pond", s.buyer, heron, lynx)
				s.Subscribe(t, access.OfUser(lynx.ID), s.offer("lynx", 0, 30, allowing(500)))
				s.buyFor(pond, s.buyer, s.teamOffer(allowing(100)))
				s.spend(lynx, 400)
				s.spend(s.buyer, 10)
				s.spend(heron, 75)
				s.Clock.Advance(time.Minute)
				require.NoError(t, leave(s, pond.ID, heron.ID))
				require.NoError(t, s.Teams.Delete(t.Context(), pond.ID))
				assert.Equal(t, "$7.50", s.balance())
			})
		})
	}
}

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
			"less-spend":   {allowing(10), []plan.Service{plan.ServiceRelay}},
			"more-spend":   {allowing(900), nil},
			"short-window": {plan.Limits{Spend5h: new(50 * money.Dollar)}, []plan.Service{plan.ServiceRelay}},
			"slower":       {plan.Limits{TrafficBytes: 9000, SpeedMbps: 10}, []plan.Service{plan.ServiceNodes}},
			"only-rules":   {plan.Limits{ForwardRules: 1}, nil},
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

func (s shop) move(user account.User, on node.Node, bytes int64) {
	require.NoError(s.t, s.Traffic.Count(s.t.Context(), on.ID, map[int64]traffic.Bytes{user.ID: {Down: bytes}}))
}

func ownQuota(bytes int64) traffic.QuotaInput { return traffic.QuotaInput{Limit: check.Given(&bytes)} }
