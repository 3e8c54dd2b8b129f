package billing_test

import (
	"bytes"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/stripe/stripe-go/v85/webhook"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/billing/epay"
	"github.com/stile-console/stile/models/billing/stripe"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
)

const unusedGateway = "http://127.0.0.1:1"

func ePayNotice(order billing.Order, key string, changes ...string) url.Values {
	fields := url.Values{"pid": {"7"}, "trade_no": {"T1"}, "out_trade_no": {order.Number}, "money": {order.Amount.Decimal()}, "trade_status": {"TRADE_SUCCESS"}}
	for i := 0; i < len(changes); i += 2 {
		fields.Set(changes[i], changes[i+1])
	}
	fields.Set("sign", epay.Sign(fields, key))
	return fields
}

func TestEPaySignsAsThePublishedVector(t *testing.T) {
	fields := url.Values{"money": {"moneyv"}, "device": {"devicev"}, "empty": {""}, "sign_type": {"MD5"}}
	assert.Equal(t, "3854cc9f022e0fb821bd2e002260245d", epay.Sign(fields, "1234567"))
}

func TestOnePaymentIsOneCreditHoweverItsNoticesRace(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		method := s.method(epay.Kind, "cny", 7_123_456, unusedGateway)
		order := s.topUp(method, 10*money.Dollar)
		assert.Equal(t, "71.24 CNY", order.Price())
		method.Rate = 8 * money.Dollar
		_, err := s.Billing.UpdateMethod(t.Context(), method.ID, billing.MethodInput{Method: method})
		require.NoError(t, err)
		race(func(i int) error {
			if i%4 == 0 {
				return modeltest.Failure(s.Billing.Approve(t.Context(), order.ID))
			}
			assert.NoError(t, s.acceptEPay(method.ID, ePayNotice(order, merchantKey)))
			return nil
		})
		assert.Equal(t, "$10.00", s.balance())
	})
}

func TestAWrongEPayNoticeCreditsNothingAndIsLogged(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		var log bytes.Buffer
		s.DB.Log = slog.New(slog.NewTextHandler(&log, nil))
		method, other := s.method(epay.Kind, "CNY", 7*money.Dollar, unusedGateway), s.method(epay.Kind, "CNY", 7*money.Dollar, unusedGateway)
		order := s.topUp(method, money.Dollar)

		// A buyer who controls the Host header can get trade_status into the text that their own link signs.
		planted, err := s.Billing.OrderTopUp(t.Context(), s.buyer, money.Dollar, billing.Checkout{MethodID: method.ID, BaseURL: "http://x&trade_status=TRADE_SUCCESS&tt="})
		require.NoError(t, err)
		link, err := url.Parse(planted.CheckoutURL)
		require.NoError(t, err)
		recut := link.Query()
		_, rest, _ := strings.Cut(recut.Get("return_url"), "&tt=")
		recut.Set("return_url", "http://x")
		recut.Set("trade_status", "TRADE_SUCCESS")
		recut.Set("tt", rest)
		require.Equal(t, recut.Get("sign"), epay.Sign(recut, merchantKey))

		notices := map[string]url.Values{
			"wrong key": ePayNotice(order, "guess"), "empty key": ePayNotice(order, ""), "less money": ePayNotice(order, merchantKey, "money", "0.07"),
			"unpaid": ePayNotice(order, merchantKey, "trade_status", "WAIT_BUYER_PAY"), "other merchant": ePayNotice(order, merchantKey, "pid", "8"),
			"other method's order": ePayNotice(s.topUp(other, money.Dollar), merchantKey), "the buyer's own link": recut,
		}
		for name, notice := range notices {
			assert.True(t, fault.Is(s.acceptEPay(method.ID, notice), fault.CodeInvalid), name)
		}
		assert.Equal(t, "$0.00", s.balance())
		assert.Equal(t, len(notices), strings.Count(log.String(), "credited nothing"))
		assert.NotContains(t, log.String(), merchantKey)
	})
}

func TestMoneyForWhatCannotBeGivenGoesToTheBalance(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		ctx, method := t.Context(), s.method(epay.Kind, "USD", money.Dollar, unusedGateway)
		orderOf := func(plan plan.Plan) billing.Order {
			order, err := s.Billing.OrderPlan(ctx, billing.Purchase{Buyer: s.buyer, PlanID: plan.ID}, billing.Checkout{MethodID: method.ID})
			require.NoError(t, err)
			return order
		}
		kept, gone := s.plan("kept", 5*money.Dollar), s.plan("gone", 20*money.Dollar)
		late, cancelled, orphaned := orderOf(kept), orderOf(kept), orderOf(gone)
		last := s.topUp(method, money.Dollar)
		require.NoError(t, s.Billing.Cancel(ctx, s.buyer.ID, cancelled.ID))
		modeltest.Must(s.Plans.Delete(ctx, gone.ID))
		assert.True(t, modeltest.Must(s.Billing.DeleteMethod(ctx, method.ID)), "it is archived, and takes the notices below")
		s.Clock.Advance(5 * 24 * time.Hour)
		require.NoError(t, s.Billing.ExpireOrders(ctx))
		require.Equal(t, billing.Expired, s.reread(late).Status)
		for order, flag := range map[*billing.Order]billing.Flag{&late: "", &cancelled: billing.PaidAfterClose, &orphaned: billing.PlanUnavailable} {
			require.NoError(t, s.acceptEPay(method.ID, ePayNotice(*order, merchantKey)))
			assert.Equal(t, flag, s.reread(*order).Flag)
		}
		assert.Equal(t, "$25.00", s.balance())
		assert.Equal(t, "kept", s.livePlan())

		require.NoError(t, s.Accounts.Delete(ctx, s.buyer.ID))
		require.NoError(t, s.acceptEPay(method.ID, ePayNotice(last, merchantKey)))
		flagged, err := s.Billing.Orders(ctx, billing.OrderFilter{Flagged: true}, db.Paging{})
		require.NoError(t, err)
		assert.Equal(t, billing.UserDeleted, flagged.Items[0].Flag)
	})
}

func TestStripeCheckout(t *testing.T) {
	eachShop(t, func(t *testing.T, s shop) {
		sessions := make(chan url.Values, 1)
		service := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			assert.NoError(t, r.ParseForm())
			assert.Equal(t, "/v1/checkout/sessions Bearer "+merchantKey, r.URL.Path+" "+r.Header.Get("Authorization"))
			sessions <- r.PostForm
			fmt.Fprint(w, `{"id":"cs_1","object":"checkout.session","url":"http://127.0.0.1:1/cs_1"}`)
		}))
		defer service.Close()
		method := s.method(stripe.Kind, "JPY", 150_500_000, service.URL)
		order := s.topUp(method, 3*money.Dollar)
		session := <-sessions
		assert.Equal(t, "452 jpy "+order.Number, session.Get("line_items[0][price_data][unit_amount]")+" "+session.Get("line_items[0][price_data][currency]")+" "+session.Get("client_reference_id"))
		assert.Equal(t, "http://127.0.0.1:1/cs_1", order.CheckoutURL)

		deliver := func(secret string, age time.Duration, event, status string, amount int, currency string) error {
			signed := webhook.GenerateTestSignedPayload(&webhook.UnsignedPayload{Secret: secret, Timestamp: time.Now().Add(-age), Payload: fmt.Appendf(nil,
				`{"object":"event","api_version":"2020-08-27","type":"checkout.session.%s","data":{"object":{"id":"cs_1","client_reference_id":%q,"payment_status":%q,"amount_total":%d,"currency":%q}}}`,
				event, order.Number, status, amount, currency)})
			return s.acceptStripe(method.ID, signed.Payload, signed.Header)
		}
		assert.Error(t, deliver("whsec_other", 0, "completed", "paid", 452, "jpy"))
		assert.Error(t, deliver(webhookSecret, time.Hour, "completed", "paid", 452, "jpy"))
		assert.Error(t, deliver(webhookSecret, 0, "completed", "paid", 451, "jpy"))
		assert.Error(t, deliver(webhookSecret, 0, "completed", "paid", 452, "krw"))
		assert.NoError(t, deliver(webhookSecret, 0, "completed", "unpaid", 452, "jpy"))
		assert.NoError(t, deliver(webhookSecret, 0, "expired", "paid", 452, "jpy"))
		assert.Equal(t, "$0.00", s.balance())
		assert.Equal(t, 8, race(func(i int) error {
			return deliver(webhookSecret, 0, []string{"completed", "async_payment_succeeded"}[i%2], "paid", 452, "jpy")
		}))
		assert.Equal(t, "$3.00", s.balance())

		s.Database.Exec(t, "UPDATE payment_methods SET webhook_secret = ''")
		assert.ErrorContains(t, deliver("", 0, "completed", "paid", 452, "jpy"), "no secret")
		offered, err := s.Billing.Offered(t.Context())
		require.NoError(t, err)
		assert.Empty(t, offered)
	})
}
