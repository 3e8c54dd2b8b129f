// Package stripe is the gateway to Stripe Checkout.
package stripe

import (
	"context"
	"time"

	"github.com/stile-console/stile/models/billing/gateway"
)

// Kind is the kind of a Stripe method.
const Kind gateway.Kind = "stripe"

// Gateway is Stripe's gateway.Gateway.
type Gateway struct{}

func (Gateway) Info() gateway.Info {
	return gateway.Info{
		Kind:  Kind,
		Label: "Stripe Checkout",
		Form: [][]gateway.Field{
			{{Setting: gateway.Secret, Label: "Secret API key"}},
			{{Setting: gateway.WebhookSecret, Label: "Webhook signing secret"}},
			{{Setting: gateway.URL, Label: "API address", Placeholder: "https://api.stripe.com", Hint: "Optional."}},
		},
		SetupHint: "In Stripe, add a webhook to this address for all checkout.session and charge.dispute events, " +
			"charge.refunded and refund.failed. Save its signing secret here.",
		LinkLife: 24 * time.Hour,
		Notices: gateway.Notices{
			// Stripe gives this secret only once it knows the method's URL, so a new method may lack it.
			SignedWith: gateway.WebhookSecret,
			Receipt:    gateway.Receipt{ContentType: "application/json", Body: `{"received":true}` + "\n"},
			// Stripe would repeat a refused event for days.
			ReceiptForAll:   true,
			OfOtherProducts: true,
		},
	}
}

func (Gateway) Check(ctx context.Context, network gateway.Network, settings *gateway.Settings) (err error) {
	if settings.URL == "" {
		return nil
	}
	settings.URL, err = network.Guard.CheckURL(ctx, "gateway_url", settings.URL)
	return err
}
