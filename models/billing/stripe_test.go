package billing_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/stripe/stripe-go/v85/webhook"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/billing/stripe"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
)

// stripeAccount is a method with its service. An order's session is cs_<number>, and its payment pi_<number>.
type stripeAccount struct {
	shop
	billing.Method

	mutex      sync.Mutex
	listStatus int
}

func (s shop) stripe() *stripeAccount {
	account := &stripeAccount{shop: s, listStatus: http.StatusOK}
	routes := http.NewServeMux()
	routes.HandleFunc("POST /v1/checkout/sessions", func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, `{"id":"cs_%[1]s","url":"http://127.0.0.1:1/cs_%[1]s"}`, r.FormValue("client_reference_id"))
	})
	routes.HandleFunc("GET /v1/checkout/sessions", account.listSessions)
	service := httptest.NewServer(routes)
	s.t.Cleanup(service.Close)
	account.Method = s.method(stripe.Kind, "USD", money.Dollar, service.URL)
	return account
}

func (a *stripeAccount) listSessions(w http.ResponseWriter, r *http.Request) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	w.Header().Set("Stripe-Should-Retry", "false")
	w.WriteHeader(a.listStatus)
	if a.listStatus != http.StatusOK {
		fmt.Fprint(w, `{"error":{"type":"api_error"}}`)
		return
	}
	number := r.FormValue("payment_intent")[len("pi_"):]
	fmt.Fprintf(w, `{"object":"list","data":[{"id":"cs_%[1]s","mode":"payment","client_reference_id":%[1]q}]}`, number)
}

func (a *stripeAccount) answerListsWith(status int) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.listStatus = status
}

func (a *stripeAccount) send(event, object string) error {
	payload := fmt.Appendf(nil, `{"object":"event","type":%q,"data":{"object":{%s}}}`, event, object)
	signed := webhook.GenerateTestSignedPayload(&webhook.UnsignedPayload{Secret: webhookSecret, Payload: payload})
	return a.acceptStripe(a.ID, signed.Payload, signed.Header)
}

func sessionOf(order billing.Order, status string) string {
	return fmt.Sprintf(`"id":"cs_%[1]s","client_reference_id":%[1]q,"payment_intent":"pi_%[1]s","payment_link":null,`+
		`"mode":"payment","payment_status":%q,"amount_total":%d,"currency":"usd"`, order.Number, status, order.Amount/money.Cent)
}

func (a *stripeAccount) pay(order billing.Order) billing.Order {
	require.NoError(a.t, a.send("checkout.session.completed", sessionOf(order, "paid")))
	return order
}

func (a *stripeAccount) tryRefund(order billing.Order, dollarsInAll int) error {
	charge := `"id":"ch_%[1]s","payment_intent":"pi_%[1]s","currency":"usd","amount_refunded":%d`
	return a.send("charge.refunded", fmt.Sprintf(charge, order.Number, dollarsInAll*100))
}

func (a *stripeAccount) refund(order billing.Order, dollarsInAll int) {
	require.NoError(a.t, a.tryRefund(order, dollarsInAll))
}

func (a *stripeAccount) dispute(order billing.Order, event, status string) {
	dispute := `"id":"dp_%[1]s","payment_intent":"pi_%[1]s","currency":"usd","amount":%d,"status":%q`
	require.NoError(a.t, a.send("charge.dispute."+event, fmt.Sprintf(dispute, order.Number, order.Amount/money.Cent, status)))
}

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
		account.answerListsWith(http.StatusServiceUnavailable)
		modeltest.RequireFault(t, fault.CodeBadGateway, account.tryRefund(order, 2))
		account.answerListsWith(http.StatusForbidden)
		account.refund(order, 2)
		assert.Equal(t, "$10.00", s.balance())
		account.answerListsWith(http.StatusOK)
		account.refund(order, 2)
		assert.Equal(t, "$8.00", s.balance())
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
	})
}

func TestAStripeSessionThatCannotBePaidIsNotOffered(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		account := s.stripe()
		for _, event := range []string{"checkout.session.expired", "checkout.session.async_payment_failed"} {
			order := s.topUp(account.Method, money.Dollar)
			assert.False(t, order.LinkIsDead(s.Clock.Now()))
			assert.True(t, order.LinkIsDead(s.Clock.Now().Add(24*time.Hour)), "with no notice too")
			require.NoError(t, account.send(event, sessionOf(order, "unpaid")))
			assert.True(t, s.reread(order).LinkIsDead(s.Clock.Now()))
		}
		slow := s.topUp(account.Method, money.Dollar)
		require.NoError(t, account.send("checkout.session.completed", sessionOf(slow, "unpaid")))
		assert.Empty(t, s.reread(slow).CheckoutURL)
		assert.False(t, s.reread(slow).LinkIsDead(s.Clock.Now().Add(2*day)), "its money is still to come")
	})
}

func TestOtherProductsOfAStripeAccountAreAcknowledgedAndChangeNothing(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		ctx, account := t.Context(), s.stripe()
		order := s.topUp(account.Method, money.Dollar)
		for _, session := range []string{
			`"id":"cs_1","mode":"setup","payment_status":"no_payment_required","amount_total":null,"currency":null`,
			`"id":"cs_2","mode":"subscription","client_reference_id":null,"payment_status":"paid","amount_total":5,"currency":"eur"`,
			`"id":"cs_3","client_reference_id":"theirs","payment_status":"paid","amount_total":9000000000000000000,"currency":"usd"`,
			sessionOf(order, "paid") + `,"payment_link":"plink_1"`,
		} {
			require.NoError(t, account.send("checkout.session.completed", session))
		}
		require.NoError(t, account.send("charge.refunded", `"id":"ch_1","payment_intent":null,"currency":"usd","amount_refunded":5`))
		require.NoError(t, account.send("invoice.paid", `"id":7`))
		assert.Equal(t, billing.Pending, s.reread(order).Status)
		assert.Empty(t, s.flagged())

		notices := func() []billing.Notice { return modeltest.Must(s.Billing.Notices(ctx, account.ID, db.Paging{})).Items }
		assert.Len(t, notices(), 5)
		s.Clock.Advance(91 * day)
		require.NoError(t, s.Billing.PruneNotices(ctx))
		assert.Empty(t, notices())
	})
}
