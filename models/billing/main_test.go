package billing_test

import (
	"net/http"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/billing/epay"
	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/billing/stripe"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

const merchantKey, webhookSecret = "merchant-key", "whsec_local"

// shop is a world with one buyer.
type shop struct {
	*modeltest.World
	t     *testing.T
	buyer account.User
}

// eachShop runs a test on both engines, and then checks the books.
func eachShop(t *testing.T, test func(t *testing.T, s shop)) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		test(t, shop{World: w, t: t, buyer: w.AddUser(t, "otter")})
		w.RequireSoundBooks(t)
	})
}

func (s shop) method(kind billing.Kind, currency money.Currency, rate money.Micros, address string) billing.Method {
	method, err := s.Billing.CreateMethod(s.t.Context(), billing.MethodInput{
		Method:      billing.Method{Name: string(kind), Kind: kind, Enabled: true, Currency: currency, Rate: rate, GatewayURL: address, MerchantID: "7", PayType: "alipay"},
		PlainSecret: merchantKey, PlainWebhookSecret: webhookSecret,
	})
	require.NoError(s.t, err)
	return method
}

func (s shop) plan(slug string, price money.Micros) plan.Plan {
	plan, err := s.Plans.Create(s.t.Context(), plan.Input{
		Name: &slug, Slug: &slug, Type: new(plan.Type("relay")), Price: &price, IsPublic: new(true), TrialDays: new(3), Limits: &plan.Limits{Spend30d: &price},
	})
	require.NoError(s.t, err)
	return plan
}

func (s shop) topUp(method billing.Method, dollars money.Micros) billing.Order {
	order, err := s.Billing.OrderTopUp(s.t.Context(), s.buyer, dollars, billing.Checkout{MethodID: method.ID, BaseURL: "http://stile.test"})
	require.NoError(s.t, err)
	return order
}

func (s shop) reread(order billing.Order) billing.Order {
	order, err := s.Billing.OrderOf(s.t.Context(), s.buyer.ID, order.ID)
	require.NoError(s.t, err)
	return order
}

func (s shop) balance() string {
	balance, err := s.Ledger.Balance(s.t.Context(), s.buyer.ID)
	require.NoError(s.t, err)
	return balance.String()
}

func (s shop) livePlan() string {
	live, err := s.Plans.Live(s.t.Context(), access.OfUser(s.buyer.ID))
	require.NoError(s.t, err)
	if live == nil {
		return ""
	}
	return live.PlanName
}

// race runs work many times at once, and counts the runs that gave no error.
func race(work func(i int) error) int {
	var worked atomic.Int64
	var all sync.WaitGroup
	for i := range 8 {
		all.Go(func() {
			if work(i) == nil {
				worked.Add(1)
			}
		})
	}
	all.Wait()
	return int(worked.Load())
}

func (s shop) acceptEPay(methodID int64, fields url.Values) error {
	return s.Billing.AcceptNotice(s.t.Context(), epay.Gateway{}, methodID, gateway.Delivery{Form: fields})
}

func (s shop) acceptStripe(methodID int64, payload []byte, signature string) error {
	delivery := gateway.Delivery{Body: payload, Header: http.Header{"Stripe-Signature": {signature}}}
	return s.Billing.AcceptNotice(s.t.Context(), stripe.Gateway{}, methodID, delivery)
}
