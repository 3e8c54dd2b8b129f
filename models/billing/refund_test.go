package billing_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
)

func TestStripesRefundsReverseATopUpInAnyOrder(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		account := s.stripe()
		order := s.topUp(account.Method, 10*money.Dollar)
		account.refund(order, 3)
		account.pay(order)
		assert.Equal(t, "$7.00", s.balance(), "the refund overtook the payment")
		require.NoError(t, s.Billing.BuyWithBalance(t.Context(), s.wish(s.offer("month", 6, 30, plan.Limits{}))))
		for _, dollarsInAll := range []int{10, 5, 10, 3} {
			account.refund(order, dollarsInAll)
		}
		assert.Equal(t, "-$6.00", s.balance())
		assert.Equal(t, billing.Refunded, s.reread(order).Flag)
		assert.Len(t, s.history(order).Notices, 4)
	})
}

func TestARefundRemovesTheDaysThatItPaidFor(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		account, month := s.stripe(), s.offer("month", 30, 30, plan.Limits{})
		first, second := account.pay(s.order(month, account.Method)), account.pay(s.order(month, account.Method))
		require.NoError(t, s.Billing.StartRenewal(t.Context(), s.wish(month)))
		s.Clock.Advance(10 * day)
		account.refund(first, 5)
		assert.Equal(t, "month for 45 days", s.holding())
		assert.False(t, s.live().AutoRenew)
		account.refund(first, 30)
		assert.Equal(t, "month for 30 days $30.00", s.holding()+" "+s.unused(s.holder()), "the second term moved up")
		assert.Equal(t, "paid $30.00, to_term $30.00, refunded $5.00, from_term $5.00, "+
			"refunded $25.00, from_term $15.00, unrecovered $10.00", s.steps(first))

		account.refund(second, 30)
		assert.Equal(t, "nothing $0.00", s.holding()+" "+s.balance())
		lines := modeltest.Must(s.Ledger.Statement(t.Context(), s.buyer.ID, db.Paging{})).Items
		require.Len(t, lines, 3)
		assert.Equal(t, ledger.KindReversal, lines[0].Kind)
		assert.Equal(t, second.Number, lines[0].Note)
	})
}

func TestARefundTakesBackWhatAChangeOfPlanCredited(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		account := s.stripe()
		order := account.pay(s.order(s.offer("month", 30, 30, plan.Limits{}), account.Method))
		s.Clock.Advance(10 * day)
		s.buy(s.offer("other", 5, 30, plan.Limits{}))
		account.refund(order, 15)
		account.refund(order, 30)
		assert.Equal(t, "other for 30 days $0.00", s.holding()+" "+s.balance())
		assert.Contains(t, s.steps(order), "from_balance $5.00, unrecovered $10.00")
		assert.Contains(t, s.steps(order), "term_credited $20.00")
	})
}

func TestADisputeTakesBackUntilItIsWon(t *testing.T) {
	for name, test := range map[string]struct {
		events [][2]string
		want   string
		flag   billing.Flag
	}{
		"opened":     {[][2]string{{"created", "needs_response"}, {"funds_withdrawn", "needs_response"}}, "nothing $0.00", billing.Disputed},
		"lost":       {[][2]string{{"created", "needs_response"}, {"closed", "lost"}}, "nothing $0.00", billing.DisputeLost},
		"only lost":  {[][2]string{{"closed", "lost"}}, "nothing $0.00", billing.DisputeLost},
		"won":        {[][2]string{{"created", "needs_response"}, {"closed", "won"}, {"funds_reinstated", "won"}}, "nothing $30.00", billing.DisputeWon},
		"won first":  {[][2]string{{"closed", "won"}, {"created", "needs_response"}}, "month for 20 days $10.00", billing.DisputeWon},
		"an inquiry": {[][2]string{{"created", "warning_needs_response"}}, "month for 20 days $10.00", billing.Inquiry},
	} {
		t.Run(name, func(t *testing.T) {
			eachShop(t, func(t *testing.T, s shop) {
				account := s.stripe()
				topUp := account.pay(s.topUp(account.Method, 10*money.Dollar))
				term := account.pay(s.order(s.offer("month", 30, 30, plan.Limits{}), account.Method))
				s.Clock.Advance(10 * day)
				for _, event := range test.events {
					account.dispute(topUp, event[0], event[1])
					account.dispute(term, event[0], event[1])
				}
				assert.Equal(t, test.want, s.holding()+" "+s.balance())
				assert.Equal(t, test.flag, s.reread(term).Flag)
			})
		})
	}
}

func TestARefundOfAnApprovedOrderIsTracedThroughStripe(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		account := s.stripe()
		order := s.approve(s.topUp(account.Method, 10*money.Dollar))
		for _, status := range []int{http.StatusServiceUnavailable, http.StatusUnauthorized} {
			account.answerListsWith(status)
			modeltest.RequireFault(t, fault.CodeBadGateway, account.tryRefund(order, 2))
		}
		assert.Equal(t, "$10.00", s.balance())
		account.answerListsWith(http.StatusOK)
		account.refund(order, 2)
		assert.Equal(t, "$8.00", s.balance())
	})
}

func TestADisputeOfAnOrderWhosePaymentWasMissedCountsWhenRootApproves(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		account := s.stripe()
		order := s.topUp(account.Method, 10*money.Dollar)
		account.dispute(order, "created", "needs_response")
		assert.Equal(t, billing.Disputed, s.reread(order).Flag)
		assert.Equal(t, billing.Disputed, s.approve(order).Flag)
		assert.Equal(t, "$0.00", s.balance())
	})
}

func TestARefundOfATermThatRootCancelledIsNoLoss(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		account := s.stripe()
		order := account.pay(s.order(s.offer("month", 30, 30, plan.Limits{}), account.Method))
		s.Clock.Advance(10 * day)
		modeltest.Must(s.Plans.Cancel(t.Context(), s.live().ID, plan.Cancellation{}))
		account.dispute(order, "created", "needs_response")
		assert.Contains(t, s.steps(order), "disputed $30.00, from_withheld $20.00, unrecovered $10.00")
		account.dispute(order, "closed", "won")
		assert.Equal(t, "$0.00", s.balance())
	})
}

func TestRefundsFindTermsThatNameNoOrder(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		ctx, method, month := t.Context(), s.manual(), s.offer("month", 30, 30, plan.Limits{})
		ended := s.approve(s.order(s.offer("other", 30, 30, plan.Limits{}), method))
		var orders [3]billing.Order
		for i := range orders {
			orders[i] = s.approve(s.order(month, method))
		}
		s.Database.Exec(t, "UPDATE subscription_payments SET order_id = ?", plan.UnknownOrder)
		s.Database.Exec(t, "UPDATE subscription_payments SET ending = ? WHERE ending <> ''", plan.Unrecorded)
		s.Clock.Advance(61 * day)
		modeltest.Must(s.Billing.RecordRefund(ctx, orders[0].ID, billing.Refund{}))
		assert.Equal(t, "month for 29 days", s.holding())
		modeltest.Must(s.Billing.RecordRefund(ctx, orders[2].ID, billing.Refund{}))
		assert.Equal(t, "nothing", s.holding())
		assert.Equal(t, billing.CreditUnknown, modeltest.Must(s.Billing.RecordRefund(ctx, ended.ID, billing.Refund{})).Flag)
	})
}

func TestARefundThatRootRecordedIsNotTakenTwice(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		account := s.stripe()
		order := account.pay(s.topUp(account.Method, 10*money.Dollar))
		part := billing.Refund{Amount: new(4 * money.Dollar), RefundedBefore: new(money.Micros(0))}
		assert.Equal(t, 1, modeltest.Race(t, s.World, func(int) error {
			return modeltest.Failure(s.Billing.RecordRefund(t.Context(), order.ID, part))
		}))
		account.refund(order, 4)
		assert.Equal(t, "$6.00", s.balance())
		_, err := s.Billing.RecordRefund(t.Context(), order.ID, billing.Refund{Amount: new(7 * money.Dollar)})
		assert.ErrorContains(t, err, "up to 6.00 USD")

		failed := fmt.Sprintf(`"id":"re_1","payment_intent":"pi_%s","currency":"usd","amount":400`, order.Number)
		require.NoError(t, account.send("refund.failed", failed))
		assert.Equal(t, billing.RefundFailed, s.reread(order).Flag)
		account.eventID = "evt_second_try"
		account.refund(order, 4)
		assert.Equal(t, billing.Refunded, s.reread(order).Flag)
	})
}
