package extension

import (
	"context"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/billing/gateway"
)

// tillGateway's notice is the order's number and the amount, with the secret in a header.
type tillGateway struct{}

func (tillGateway) Info() gateway.Info {
	return gateway.Info{
		Kind:  "till",
		Label: "Till",
		Form: [][]gateway.Field{
			{{Setting: gateway.MerchantID, Label: "Till number"}},
			{{Setting: gateway.Secret, Label: "Till secret"}},
		},
		Notices: gateway.Notices{
			SignedWith: gateway.Secret,
			Receipt:    gateway.Receipt{ContentType: "text/plain", Body: "thanks"},
		},
	}
}

func (tillGateway) Check(_ context.Context, _ gateway.Network, settings *gateway.Settings) error {
	return check.Name("merchant_id", &settings.MerchantID, 8)
}

func (tillGateway) Open(
	_ context.Context, _ gateway.Network, settings gateway.Settings, payment gateway.Payment,
) (string, error) {
	return "https://till.example/" + settings.MerchantID + "/" + payment.OrderNumber, nil
}

func (tillGateway) ReadNotice(settings gateway.Settings, delivery gateway.Delivery) (gateway.Notice, error) {
	if !secret.Equal(delivery.Header.Get("Till-Secret"), settings.Secret) {
		return gateway.Notice{}, gateway.ErrBadSignature
	}
	number, paid, _ := strings.Cut(string(delivery.Body), " ")
	amount, err := money.Parse("amount", paid)
	return gateway.Notice{OrderNumber: number, Amount: amount}, err
}

func TestAListedGatewayTakesAPayment(t *testing.T) {
	s := handlertest.New(t)
	root, buyer := s.Root().HX(), s.NewUser("otter")
	assert.Contains(t, root.Get("/admin/payments").Text("[data-values*=till]"), "Till number")
	form := []string{"name", "Shop till", "kind", "till", "currency", "EUR", "rate", "2", "enabled", "on", "secret", "hush"}
	assert.Equal(t, "merchant_id", root.Post("/admin/payments", form...).FaultField())
	root.Post("/admin/payments", append(form, "merchant_id", "7")...).Done()

	link := buyer.Post("/topup", "amount", "5", "method", "1").Done()
	number, found := strings.CutPrefix(link, "https://till.example/7/")
	require.True(t, found, link)
	notify := func(key, amount string) *handlertest.Reply {
		service := s.Anonymous().With("Till-Secret", key)
		return service.Do(http.MethodPost, "/api/pay/till/1", "text/plain", strings.NewReader(number+" "+amount))
	}
	notify("guess", "10").Is(http.StatusBadRequest)
	notify("hush", "5").Is(http.StatusBadRequest)
	assert.Equal(t, "thanks", notify("hush", "10").Is(http.StatusOK).Body)
	notify("hush", "10").Is(http.StatusOK)

	balance, err := s.Ledger.Balance(t.Context(), buyer.User.ID)
	require.NoError(t, err)
	assert.Equal(t, 5*money.Dollar, balance)
}
