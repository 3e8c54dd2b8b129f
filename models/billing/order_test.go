package billing_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/billing/epay"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
)

func (s shop) manual() billing.Method { return s.method(billing.Manual, "USD", money.Dollar, "") }

func (s shop) ePay() billing.Method { return s.method(epay.Kind, "CNY", 7*money.Dollar, unusedGateway) }

func (s shop) flagged() []billing.Order {
	return modeltest.Must(s.Billing.Orders(s.t.Context(), billing.OrderFilter{Flagged: true}, db.Paging{})).Items
}

func TestAnOrderIsFulfilledOnlyAsItWasQuoted(t *testing.T) {
	type plans struct{ month, year plan.Plan }
	redeemYear := func(s shop, p plans) { require.NoError(s.t, s.redeem(s.code(billing.Batch{PlanID: &p.year.ID}), true)) }
	edit := func(input plan.Input) func(shop, plans) {
		return func(s shop, p plans) { s.edit(p.month, input) }
	}
	nothing := func(shop, plans) {}
	for name, test := range map[string]struct {
		before, meanwhile func(s shop, p plans)
		holding           string
		flag              billing.Flag
	}{
		"a dearer year": {
			nothing, edit(plan.Input{Price: new(100 * money.Dollar), TermDays: new(365)}), "nothing", billing.QuoteChanged,
		},
		"a shorter term":           {nothing, edit(plan.Input{TermDays: new(7)}), "nothing", billing.QuoteChanged},
		"a lower price":            {nothing, edit(plan.Input{Price: new(money.Dollar)}), "nothing", billing.QuoteChanged},
		"off sale":                 {nothing, edit(plan.Input{IsPublic: new(false)}), "nothing", billing.PlanUnavailable},
		"a new description":        {nothing, edit(plan.Input{Description: new("New")}), "month for 30 days", billing.NoFlag},
		"a year of another plan":   {nothing, redeemYear, "year for 365 days", billing.QuoteChanged},
		"the change it announced":  {redeemYear, nothing, "month for 30 days", billing.NoFlag},
		"more of what it replaces": {redeemYear, redeemYear, "year for 730 days", billing.QuoteChanged},
		"what it replaces lapsed": {
			redeemYear, func(s shop, _ plans) { s.Clock.Advance(400 * day) }, "month for 30 days", billing.NoFlag,
		},
		"the same plan": {nothing, func(s shop, p plans) { s.buy(p.month) }, "month for 60 days", billing.NoFlag},
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(t *testing.T, s shop) {
				p := plans{s.offer("month", 10, 30, plan.Limits{}), s.offer("year", 100, 365, plan.Limits{})}
				test.before(s, p)
				order := s.order(p.month, s.manual())
				test.meanwhile(s, p)
				assert.Equal(t, test.flag, s.approve(order).Flag)
				assert.Equal(t, test.holding, s.holding())
				if test.flag == billing.NoFlag {
					assert.Equal(t, "$0.00", s.balance())
				} else {
					assert.Equal(t, "$10.00", s.balance())
				}
			})
		})
	}
}

func TestEachTradeThatPaysAnOrderIsCreditedOnce(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		method := s.ePay()
		order := s.order(s.offer("month", 10, 30, plan.Limits{}), method)
		assert.Equal(t, modeltest.Racers, modeltest.Race(t, s.World, func(racer int) error {
			return s.acceptEPay(method.ID, ePayNotice(order, merchantKey, "trade_no", []string{"A", "B", "C"}[racer%3]))
		}))
		assert.Equal(t, "month for 30 days", s.holding())
		assert.Equal(t, "$20.00", s.balance())
		assert.Len(t, s.history(order).Notices, 3)
		flagged := s.flagged()
		require.Len(t, flagged, 2)
		assert.Equal(t, []string{order.Number + "-3", order.Number + "-2"}, []string{flagged[0].Number, flagged[1].Number})
		assert.Equal(t, billing.PaidTwice, flagged[0].Flag)
	})
}

func TestRootSettlesAnOrderWhoseNoticeWasMissed(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		ctx, method := t.Context(), s.ePay()
		expired, cancelled := s.order(s.offer("month", 10, 30, plan.Limits{}), method), s.topUp(method, 5*money.Dollar)
		require.NoError(t, s.Billing.Cancel(ctx, s.buyer.ID, cancelled.ID))
		s.Clock.Advance(5 * day)
		require.NoError(t, s.Billing.ExpireOrders(ctx))
		require.Equal(t, billing.Expired, s.reread(expired).Status)

		s.approve(expired)
		s.approve(cancelled)
		modeltest.RequireFault(t, fault.CodeConflict, modeltest.Failure(s.Billing.Approve(ctx, expired.ID)))
		require.NoError(t, s.acceptEPay(method.ID, ePayNotice(expired, merchantKey)))
		assert.Equal(t, "month for 30 days $5.00", s.holding()+" "+s.balance(), "the late notice is the same money")
		require.NoError(t, s.acceptEPay(method.ID, ePayNotice(expired, merchantKey, "trade_no", "T2")))
		assert.Equal(t, "$15.00", s.balance())
	})
}

func TestMoneyThatCannotBeCreditedIsFlaggedUntilRootSettlesIt(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		ctx, method := t.Context(), s.ePay()
		order := s.topUp(method, 10*money.Dollar)
		short := ePayNotice(order, merchantKey, "money", "35.00")
		require.Error(t, s.acceptEPay(method.ID, short))
		assert.Equal(t, billing.WrongAmount, s.reread(order).Flag)
		assert.Equal(t, 1, modeltest.Race(t, s.World, func(int) error {
			return modeltest.Failure(s.Billing.Settle(ctx, order.ID, billing.Settlement{Credit: 5 * money.Dollar}))
		}))
		require.Error(t, s.acceptEPay(method.ID, short))
		assert.Empty(t, s.flagged(), "a repeat flags nothing again")
		assert.Equal(t, "$5.00", s.balance())
		assert.False(t, s.reread(order).CanApprove())
		require.Error(t, s.acceptEPay(s.ePay().ID, ePayNotice(order, merchantKey)))
		assert.Empty(t, s.flagged(), "another method's order is no stray payment")

		require.Error(t, s.acceptEPay(method.ID, ePayNotice(order, merchantKey, "out_trade_no", "lost-in-a-restore")))
		stray := s.flagged()[0]
		assert.Equal(t, billing.UnknownOrder, stray.Flag)
		assert.Equal(t, "paid $10.00, held $10.00", s.steps(stray))
		_, err := s.Billing.Settle(ctx, stray.ID, billing.Settlement{Credit: money.Dollar})
		modeltest.RequireFault(t, fault.CodeInvalid, err)
		modeltest.Must(s.Billing.RecordRefund(ctx, stray.ID, billing.Refund{}))
		assert.Empty(t, s.flagged())

		s.Fund(t, s.buyer.ID, money.Max-6*money.Dollar)
		assert.Equal(t, billing.BalanceFull, s.approve(s.topUp(method, 10*money.Dollar)).Flag)
	})
}

func TestPendingOrdersKeepTheirCapUnderARace(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		checkout := billing.Checkout{MethodID: s.manual().ID}
		month := s.offer("month", 10, 30, plan.Limits{})
		place := func(racer int) error {
			if racer%2 == 0 {
				return modeltest.Failure(s.Billing.OrderTopUp(t.Context(), s.buyer, money.Dollar, checkout))
			}
			return modeltest.Failure(s.Billing.OrderPlan(t.Context(), s.wish(month), checkout))
		}
		for i := range 19 {
			require.NoError(t, place(i))
		}
		assert.Equal(t, 1, modeltest.Race(t, s.World, place))
	})
}

func TestAMethodWithOrdersIsArchivedAndCanComeBack(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		ctx, used, unused := t.Context(), s.ePay(), s.manual()
		s.approve(s.topUp(used, money.Dollar))
		assert.False(t, modeltest.Must(s.Billing.DeleteMethod(ctx, unused.ID)))
		assert.True(t, modeltest.Must(s.Billing.DeleteMethod(ctx, used.ID)))
		assert.Empty(t, modeltest.Must(s.Billing.Offered(ctx)))

		archived := modeltest.Must(s.Billing.Method(ctx, used.ID))
		assert.True(t, modeltest.Must(s.Billing.UpdateMethod(ctx, used.ID, billing.MethodInput{Method: archived})).Archived)
		archived.Enabled = true
		assert.False(t, modeltest.Must(s.Billing.UpdateMethod(ctx, used.ID, billing.MethodInput{Method: archived})).Archived)
		assert.Len(t, modeltest.Must(s.Billing.Offered(ctx)), 1)
	})
}

func TestTheCheckFindsOrdersAndTermsThatDoNotAddUp(t *testing.T) {
	for want, damage := range map[string]string{
		"where a paid order's money went": "UPDATE orders SET usd_micros = 1 WHERE plan_id = 0",
		"refunds and disputes":            "UPDATE orders SET refunded_micros = 1",
		"orders on the statement":         "UPDATE order_steps SET kind = 'held' WHERE kind = 'to_balance'",
		"terms paid by orders":            "UPDATE subscription_payments SET usd_micros = usd_micros + 1",
		"credit for unused terms":         "UPDATE subscription_payments SET credited_usd_micros = 0",
		"what a term gave back":           "UPDATE subscription_payments SET forfeited_usd_micros = 1",
		"paid days":                       "UPDATE subscriptions SET expires_at = starts_at",
	} {
		t.Run(want, func(t *testing.T) {
			modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
				s := shop{World: w, t: t, buyer: w.AddUser(t, "otter")}
				method := s.manual()
				s.approve(s.topUp(method, money.Dollar))
				s.approve(s.order(s.offer("old", 10, 30, plan.Limits{}), method))
				s.buy(s.offer("new", 10, 30, plan.Limits{}))
				s.RequireSoundBooks(t)
				s.Database.Exec(t, damage)
				differences := modeltest.Must(s.Check(t.Context()))
				require.NotEmpty(t, differences)
				assert.Contains(t, differences[0].What, want)
			})
		})
	}
}
