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
	"github.com/stile-console/stile/models/traffic"
)

func (s shop) poolLeft() int64 {
	return modeltest.Must(s.Traffic.Quotas(s.t.Context(), s.buyer.ID)).Pool.Remaining()
}

func (s shop) wishNow(one plan.Plan) billing.Purchase {
	return billing.Purchase{Buyer: s.buyer, PlanID: one.ID, StartNow: true}
}

func TestSomeoneWhoUsedTheirTrafficUpAndBuysAgainGetsANewAllowance(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		tokyo, endpoints := s.AddNode(t, "Tokyo", node.VLESS, node.Trojan)
		month := s.edit(s.offer("month", 30, 30, poolByTerm(100)), modeltest.WithNodes(tokyo))
		s.buy(month)
		s.buy(month)
		require.NoError(t, s.Billing.StartRenewal(t.Context(), s.wish(month)))
		s.Tick(t, s.buyer, endpoints[0])
		s.Clock.Advance(3 * day)
		s.move(s.buyer, tokyo, 120)

		wish := s.wishNow(month)
		quote := modeltest.Must(s.Billing.Quote(t.Context(), wish))
		assert.Equal(t, "$30.00", quote.Credits.Total().String(), "nothing for the first term, and all for the second")
		wish.Seen = quote.Fingerprint()
		bought := modeltest.Race(t, s.World, func(int) error { return s.Billing.BuyWithBalance(t.Context(), wish) })
		assert.Equal(t, 1, bought)
		assert.Equal(t, "month for 30 days", s.holding())
		assert.Equal(t, "$0.00", s.balance())
		assert.EqualValues(t, 100, s.poolLeft())
		assert.Equal(t, "$30.00", s.unused(s.holder()), "the old term's traffic is not the new one's")
		assert.True(t, s.live().AutoRenew)
		assert.False(t, s.Has(t, s.buyer, access.OnNode(tokyo.ID, node.Trojan)), "what root cut stays cut")

		s.move(s.buyer, tokyo, 100)
		modeltest.RequireFault(t, fault.CodePaymentRequired, s.Billing.BuyWithBalance(t.Context(), s.wishNow(month)))
		assert.Zero(t, s.poolLeft(), "a purchase that fails starts nothing")
	})
}

func TestAQuoteFromTheSecondOfAPurchaseStillHoldsInTheNext(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		month := s.offer("month", 30, 30, poolByTerm(100))
		s.buy(month)
		s.Fund(t, s.buyer.ID, money.Dollar)
		s.Clock.Advance(700 * time.Millisecond)
		wish := s.wishNow(month)
		wish.Seen = modeltest.Must(s.Billing.Quote(t.Context(), wish)).Fingerprint()
		s.Clock.Advance(700 * time.Millisecond)

		require.NoError(t, s.Billing.BuyWithBalance(t.Context(), wish))
		assert.Equal(t, "$0.00", s.balance(), "the day that had begun is paid for")
	})
}

func TestAnOrderForATermThatStartsNowKeepsItsQuote(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		tokyo, _ := s.AddNode(t, "Tokyo")
		month := s.offer("month", 30, 30, poolByTerm(100))
		checkout := billing.Checkout{MethodID: s.method(billing.Manual, "USD", money.Dollar, "").ID}
		order := func() billing.Order {
			return modeltest.Must(s.Billing.OrderPlan(t.Context(), s.wishNow(month), checkout))
		}
		s.buy(month)
		s.Clock.Advance(day)
		s.move(s.buyer, tokyo, 100)
		first, second := order(), order()
		assert.Equal(t, billing.NoFlag, s.approve(first).Flag)
		assert.Equal(t, "month for 30 days", s.holding())
		assert.EqualValues(t, 100, s.poolLeft())
		assert.Equal(t, billing.QuoteChanged, s.approve(second).Flag, "it would end a term that it never named")

		third := order()
		s.edit(month, plan.Input{Limits: &plan.Limits{TotalTrafficBytes: 100}})
		assert.Equal(t, billing.QuoteChanged, s.approve(third).Flag, "by the calendar it would bring no traffic")
		assert.Equal(t, "$60.00", s.balance())
		modeltest.RequireFault(t, fault.CodeConflict, s.Billing.BuyWithBalance(t.Context(), s.wishNow(month)))
	})
}

func TestAFreePlanGivesNoSecondAllowanceWithinACycle(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		free, other := s.offer("free", 0, 30, poolByTerm(100)), s.offer("other", 0, 90, plan.Limits{})
		s.buy(free)
		modeltest.RequireFault(t, fault.CodeConflict, s.Billing.BuyWithBalance(t.Context(), s.wishNow(free)))
		s.Clock.Advance(10 * day)
		s.buy(other)
		quote := modeltest.Must(s.Billing.Quote(t.Context(), s.wish(free)))
		assert.Equal(t, 20*day, quote.NotBefore.Sub(s.Clock.Now()))
		modeltest.RequireFault(t, fault.CodeConflict, s.Billing.BuyWithBalance(t.Context(), s.wish(free)))
		s.Clock.Advance(20 * day)
		s.buy(free)
		assert.Equal(t, "free for 30 days", s.holding())
	})
}

func TestCreditCountsThePoolWhateverRootDoesLater(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		tokyo, _ := s.AddNode(t, "Tokyo")
		osaka, _ := s.AddNode(t, "Osaka")
		modeltest.Must(s.Nodes.Update(t.Context(), tokyo.ID, node.Input{TrafficPercent: new(200)}))
		modeltest.Must(s.Traffic.SetQuota(t.Context(), s.buyer.ID, osaka.ID, ownQuota(5000)))
		limits := plan.Limits{TrafficBytes: 300, TotalTrafficBytes: 500, TrafficCycle: plan.CycleTerm}
		s.buy(s.offer("long", 20, 75, limits))
		s.move(s.buyer, tokyo, 30)
		assert.Equal(t, "$18.00", s.unused(s.holder()), "60 of twice 300 on one node")
		s.move(s.buyer, osaka, 440)
		assert.Equal(t, "$10.00", s.unused(s.holder()), "500 of twice 500 in the pool")

		modeltest.Must(s.Nodes.Update(t.Context(), tokyo.ID, node.Input{TrafficPercent: new(0)}))
		modeltest.Must(s.Traffic.Reset(t.Context(), s.buyer.ID, traffic.ResetInput{NodeID: &tokyo.ID}))
		require.NoError(t, s.Nodes.Delete(t.Context(), osaka.ID))
		modeltest.Must(s.Traffic.Reset(t.Context(), s.buyer.ID, traffic.ResetInput{}))
		assert.EqualValues(t, 500, s.poolLeft())
		assert.Equal(t, "$10.00", s.unused(s.holder()))
	})
}

func TestAFreePlanThatIsTakenAgainGoesOnWithItsCycle(t *testing.T) {
	for name, lapse := range map[string]func(s shop, free plan.Plan, useUp func()){
		"after a last term of one day": func(s shop, free plan.Plan, useUp func()) {
			s.Clock.Advance(day)
			s.buy(free)
			s.Clock.Advance(29 * day)
			useUp()
		},
		"after a day on another plan": func(s shop, _ plan.Plan, useUp func()) {
			useUp()
			s.buy(s.offer("day", 0, 1, plan.Limits{}))
		},
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(t *testing.T, s shop) {
				tokyo, _ := s.AddNode(t, "Tokyo")
				free := s.offer("free", 0, 30, poolByTerm(100))
				s.buy(free)
				lapse(s, free, func() { s.move(s.buyer, tokyo, 100) })
				s.Clock.Advance(2 * day)
				require.Equal(t, "nothing", s.holding())
				s.buy(free)
				assert.Zero(t, s.poolLeft())
				assert.Equal(t, []float64{30, 2}, s.cycleDays())
				s.Clock.Advance(28 * day)
				assert.EqualValues(t, 100, s.poolLeft())
			})
		})
	}
}
