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

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/billing/stripe"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
)

// stripeAccount is a method with its service. An order's session is cs_<number>, and its payment pi_<number>.
type stripeAccount struct {
	shop
	billing.Method
	eventID string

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
	payload := fmt.Appendf(nil, `{"id":%q,"object":"event","type":%q,"data":{"object":{%s}}}`, a.eventID, event, object)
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
		s.Clock.Advance(10 * day)
		require.NoError(t, s.Billing.ExpireOrders(t.Context()))
		assert.False(t, s.reread(slow).LinkIsDead(s.Clock.Now()), "its money is still to come")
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
