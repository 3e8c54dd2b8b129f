package handlers_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"

	"github.com/stretchr/testify/require"
	"github.com/stripe/stripe-go/v85/webhook"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/billing/epay"
	"github.com/stile-console/stile/models/billing/stripe"
)

const moneyMerchantID, moneyMerchantKey, moneyWebhookSecret = "7", "merchant-key", "whsec_local"

// serveCheckoutSessions stands in for Stripe. A payment is named after its order, so it needs no memory.
func serveCheckoutSessions(w http.ResponseWriter, r *http.Request) {
	if r.Method == http.MethodPost {
		fmt.Fprintf(w, `{"id":"cs_%s","url":"http://%s/pay"}`, r.FormValue("client_reference_id"), r.Host)
		return
	}
	number := strings.TrimPrefix(r.FormValue("payment_intent"), "pi_")
	fmt.Fprintf(w, `{"object":"list","data":[{"id":"cs_%s","mode":"payment","client_reference_id":%[1]q}]}`, number)
}

func (h *moneyHistory) addMethods() {
	service := httptest.NewServer(http.HandlerFunc(serveCheckoutSessions))
	h.t.Cleanup(service.Close)
	for _, method := range []billing.Method{
		{Kind: billing.Manual, Currency: "USD", Rate: money.Dollar, Instructions: "Pay by transfer."},
		{Kind: stripe.Kind, Currency: "EUR", Rate: 800_000, GatewayURL: service.URL},
		{
			Kind: epay.Kind, Currency: "CNY", Rate: 7_200_000, GatewayURL: service.URL,
			MerchantID: moneyMerchantID, PayType: "alipay",
		},
	} {
		method.Name, method.Enabled = string(method.Kind), true
		added, err := h.s.Billing.CreateMethod(h.t.Context(), billing.MethodInput{
			Method: method, PlainSecret: moneyMerchantKey, PlainWebhookSecret: moneyWebhookSecret,
		})
		require.NoError(h.t, err)
		h.methods = append(h.methods, added)
	}
}

func (o *moneyOrder) noticePath() string {
	return fmt.Sprintf("/api/pay/%s/%d", o.method.Kind, o.method.ID)
}

func (o *moneyOrder) inCents(dollars money.Micros) int64 {
	return int64(o.inCurrency(dollars) * 100 / money.Dollar)
}

func (h *moneyHistory) noticePayment(order *moneyOrder, payment string) {
	if order.method.Kind == stripe.Kind {
		h.noticeFromStripe(order, "checkout.session.completed", fmt.Sprintf(
			`"id":"cs_%s","payment_intent":"pi_%[1]s","client_reference_id":%q,`+
				`"payment_status":"paid","amount_total":%d`,
			payment, order.number, order.inCents(order.dollars)))
		return
	}
	fields := url.Values{
		"pid": {moneyMerchantID}, "trade_no": {"T" + payment}, "out_trade_no": {order.number},
		"money": {order.inCurrency(order.dollars).Decimal()}, "trade_status": {"TRADE_SUCCESS"},
	}
	fields.Set("sign", epay.Sign(fields, moneyMerchantKey))
	h.note("\tEPay on order %d: paid as %s", order.id, payment)
	h.s.Anonymous().Get(order.noticePath() + "?" + fields.Encode()).Is(http.StatusOK)
}

// noticeRefund names all that has been refunded so far, as Stripe does.
func (h *moneyHistory) noticeRefund(order *moneyOrder) {
	h.noticeFromStripe(order, "charge.refunded", fmt.Sprintf(
		`"id":"ch_%s","payment_intent":"pi_%[1]s","amount_refunded":%d`, order.number, order.inCents(order.refunded)))
}

func (h *moneyHistory) noticeDispute(order *moneyOrder, event, status string) {
	h.noticeFromStripe(order, "charge.dispute."+event, fmt.Sprintf(
		`"id":"dp_%s","payment_intent":"pi_%[1]s","amount":%d,"status":%q`,
		order.number, order.inCents(order.disputed), status))
}

// noticeFromStripe sometimes delivers twice, which must change nothing.
func (h *moneyHistory) noticeFromStripe(order *moneyOrder, event, fields string) {
	body := fmt.Sprintf(`{"object":"event","type":%q,"data":{"object":{"currency":"eur",%s}}}`, event, fields)
	payload := webhook.UnsignedPayload{Secret: moneyWebhookSecret, Payload: []byte(body)}
	sender := h.s.Anonymous().With("Stripe-Signature", webhook.GenerateTestSignedPayload(&payload).Header)
	for range oneOf(h.random, []int{1, 1, 2}) {
		h.note("\tStripe on order %d: %s %s", order.id, event, fields)
		sender.JSON(http.MethodPost, order.noticePath(), body).Is(http.StatusOK)
	}
}
