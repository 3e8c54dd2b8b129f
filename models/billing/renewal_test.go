package billing_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
)

// renewing has the buyer hold a plan of $10 for 30 days that renews, and $25.
func (s shop) renewing() plan.Plan {
	month := s.offer("month", 10, 30, plan.Limits{})
	s.buy(month)
	s.Fund(s.t, s.buyer.ID, 25*money.Dollar)
	require.NoError(s.t, s.Billing.StartRenewal(s.t.Context(), s.wish(month)))
	return month
}

func (s shop) renewAfter(passed time.Duration) string {
	s.Clock.Advance(passed)
	require.NoError(s.t, s.Billing.RenewDue(s.t.Context()))
	return s.holding() + " " + s.balance()
}

func TestARenewalHappensOnceAmongReplicasShortlyBeforeTheEnd(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		s.renewing()
		assert.Equal(t, "month for 1.5 days $25.00", s.renewAfter(28*day+12*time.Hour))
		s.Clock.Advance(12 * time.Hour)
		replicas := []*modeltest.World{s.World, modeltest.Open(t, s.Database.Replica(t))}
		modeltest.Race(t, s.World, func(racer int) error { return replicas[racer%2].Billing.RenewDue(t.Context()) })
		assert.Equal(t, "month for 31 days $15.00", s.holding()+" "+s.balance())
		assert.Equal(t, "$10.333333", s.unused(s.holder()), "it is a paid term")
	})
}

func TestAnObstacleStopsARenewalAndIsNamedBeforehand(t *testing.T) {
	edit := func(input plan.Input) func(shop, plan.Plan) {
		return func(s shop, month plan.Plan) { s.edit(month, input) }
	}
	apply := func(change feature.Change) func(shop, plan.Plan) {
		return func(s shop, _ plan.Plan) { modeltest.Must(s.Policy.Apply(s.t.Context(), change)) }
	}
	for name, test := range map[string]struct {
		step func(s shop, month plan.Plan)
		want plan.Obstacle
	}{
		"a higher price": {edit(plan.Input{Price: new(11 * money.Dollar)}), plan.PriceRose},
		"a shorter term": {edit(plan.Input{TermDays: new(29)}), plan.PriceRose},
		"off sale":       {edit(plan.Input{Status: new(plan.Inactive)}), plan.NotOnSale},
		"billing off":    {apply(feature.Change{States: map[string]string{"billing": "disabled"}}), plan.ShopClosed},
		"maintenance":    {apply(feature.Change{Mode: new("maintenance")}), plan.ShopClosed},
		"a short balance": {
			func(s shop, _ plan.Plan) { s.Fund(s.t, s.buyer.ID, -16*money.Dollar) }, plan.BalanceShort,
		},
		"a disabled payer": {func(s shop, _ plan.Plan) {
			require.NoError(s.t, s.Accounts.SetStatus(s.t.Context(), []int64{s.buyer.ID}, account.Disabled))
		}, plan.PayerGone},
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(t *testing.T, s shop) {
				test.step(s, s.renewing())
				before := s.balance()
				assert.Equal(t, test.want, modeltest.Must(s.Billing.Outlook(t.Context(), *s.live())).Obstacle)
				assert.Equal(t, "month for 1 days "+before, s.renewAfter(29*day))
				assert.Equal(t, test.want, s.live().RenewObstacle)
			})
		})
	}
}

func TestARenewalGoesAheadOnceItsObstacleIsGone(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		month := s.renewing()
		seen := s.wish(month)
		seen.Seen = modeltest.Must(s.Billing.Quote(t.Context(), seen)).Fingerprint()
		s.edit(month, plan.Input{Price: new(12 * money.Dollar)})
		assert.Equal(t, "month for 1 days $25.00", s.renewAfter(29*day))
		modeltest.RequireFault(t, fault.CodeConflict, s.Billing.StartRenewal(t.Context(), seen))
		require.NoError(t, s.Billing.StartRenewal(t.Context(), s.wish(month)))
		assert.Equal(t, "month for 31 days $13.00", s.renewAfter(0))

		s.edit(month, plan.Input{Price: new(8 * money.Dollar)})
		assert.Equal(t, "month for 31 days $5.00", s.renewAfter(30*day), "a lower price is taken")
		assert.Equal(t, "month for 1 days $5.00", s.renewAfter(30*day))
		s.Clock.Advance(day)
		s.Fund(t, s.buyer.ID, 50*money.Dollar)
		assert.Equal(t, "nothing $55.00", s.renewAfter(0), "a top-up after the end is not spent")
	})
}

func TestARenewalThatNoServerTriedIsMadeUpForWithinADay(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		s.renewing()
		s.Clock.Advance(30*day + time.Hour)
		require.NoError(t, s.TidyAccess(t.Context()))
		assert.Equal(t, "month for 30 days $15.00", s.renewAfter(0))
		assert.Equal(t, "nothing $15.00", s.renewAfter(31*day))
	})
}

func TestRenewalEndsWithTheWishForThePlan(t *testing.T) {
	for name, step := range map[string]func(s shop){
		"stopped": func(s shop) {
			require.NoError(s.t, s.Billing.StopRenewal(s.t.Context(), billing.Purchase{Buyer: s.buyer}))
		},
		"cancelled": func(s shop) {
			require.NoError(s.t, s.Billing.CancelSubscription(s.t.Context(), billing.Purchase{Buyer: s.buyer}))
		},
		"ended by an edit": func(s shop) { s.setEnd(-time.Minute) },
		"brought back by root": func(s shop) {
			id := s.live().ID
			s.Clock.Advance(200 * day)
			modeltest.Must(s.Plans.Renew(s.t.Context(), id, plan.Renewal{}))
		},
		"followed by another plan": func(s shop) {
			s.Clock.Advance(30 * day)
			s.buy(s.offer("other", 0, 30, plan.Limits{}))
			s.setEnd(-time.Minute)
		},
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(t *testing.T, s shop) {
				s.renewing()
				step(s)
				s.renewAfter(0)
				assert.Contains(t, s.renewAfter(29*day), " $25.00")
			})
		})
	}
}

func TestATeamRenewsFromTheBalanceOfWhoeverAgreed(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		ctx, heron := t.Context(), s.AddUser(t, "heron")
		pond, shared := s.AddTeam(t, "pond", heron), s.teamOffer(plan.Limits{})
		modeltest.Must(s.Teams.AddMember(ctx, pond.ID, s.buyer.ID, team.RoleAdmin))
		s.buyFor(pond, heron, shared)
		s.Fund(t, s.buyer.ID, 70*money.Dollar)
		require.NoError(t, s.Billing.StartRenewal(ctx, billing.Purchase{Buyer: s.buyer, PlanID: shared.ID, TeamID: pond.ID}))
		assert.Equal(t, "nothing $40.00", s.renewAfter(29*day))
		modeltest.Must(s.Teams.SetRole(ctx, team.AsRoot, pond.ID, s.buyer.ID, team.RoleMember))
		assert.Equal(t, "nothing $40.00", s.renewAfter(30*day))
		assert.Equal(t, plan.PayerGone, modeltest.Must(s.Plans.Live(ctx, access.OfTeam(pond.ID))).RenewObstacle)
	})
}

func TestShortAndFreePlansRenewOnceForEachTerm(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		daily := s.offer("daily", 0, 1, plan.Limits{})
		s.buy(daily)
		modeltest.Must(s.Plans.Edit(t.Context(), s.live().ID, plan.Edit{AutoRenew: new(true)}))
		assert.Equal(t, "daily for 0.75 days $0.00", s.renewAfter(6*time.Hour))
		assert.Equal(t, "daily for 1 days $0.00", s.renewAfter(6*time.Hour))
		s.edit(daily, plan.Input{Price: new(money.Dollar)})
		s.Fund(t, s.buyer.ID, money.Dollar)
		assert.Equal(t, "daily for 0.5 days $1.00", s.renewAfter(12*time.Hour))
	})
}
