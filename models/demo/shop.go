package demo

import (
	"context"
	"net/url"
	"time"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/billing/epay"
	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/plan"
)

// seedTransfers gives the first user a top-up, a paid term that renews, and an order that waits.
func seedTransfers(ctx context.Context, stage *Stage) error {
	stage.Clock.Ago(3 * 24 * time.Hour)
	transfer, err := stage.Billing.CreateMethod(ctx, billing.MethodInput{Method: billing.Method{
		Name: "Bank transfer", Kind: billing.Manual, Enabled: true, Currency: "EUR", Rate: 92 * money.Cent,
		Instructions: "This is a demo, so **send nothing**. Sign in as root and approve the order.",
	}})
	if err != nil {
		return err
	}
	buyer, checkout := stage.Users[0], billing.Checkout{MethodID: transfer.ID}
	topUp, err := stage.Billing.OrderTopUp(ctx, buyer, 25*money.Dollar, checkout)
	if err != nil {
		return err
	}
	pro, err := plan.BySlug(stage.DB.Read(ctx), "pro")
	if err != nil {
		return err
	}
	purchase := billing.Purchase{Buyer: buyer, PlanID: pro.ID}
	term, err := stage.Billing.OrderPlan(ctx, purchase, checkout)
	if err != nil {
		return err
	}
	stage.Clock.Ago(5 * time.Hour)
	for _, order := range []billing.Order{topUp, term} {
		if _, err := stage.Billing.Approve(ctx, order.ID); err != nil {
			return err
		}
	}
	if err := stage.Billing.StartRenewal(ctx, purchase); err != nil {
		return err
	}
	_, err = stage.Billing.OrderTopUp(ctx, buyer, 10*money.Dollar, checkout)
	return err
}

// seedGatewayOrder has an order paid twice and partly refunded. Its method is archived, since it leads nowhere.
func seedGatewayOrder(ctx context.Context, stage *Stage) error {
	stage.Clock.Ago(2 * 24 * time.Hour)
	key := secret.Token()
	alipay, err := stage.Billing.CreateMethod(ctx, billing.MethodInput{PlainSecret: key, Method: billing.Method{
		Name: "Alipay", Kind: epay.Kind, Enabled: true, Currency: "CNY", Rate: 720 * money.Cent,
		GatewayURL: "https://pay.example.com", MerchantID: "1001", PayType: "alipay",
	}})
	if err != nil {
		return err
	}
	checkout := billing.Checkout{MethodID: alipay.ID, BaseURL: stage.BaseURL}
	order, err := stage.Billing.OrderTopUp(ctx, stage.Users[0], 5*money.Dollar, checkout)
	if err != nil {
		return err
	}
	for _, trade := range []string{"4200001", "4200001", "4200002"} {
		fields := url.Values{
			"out_trade_no": {order.Number}, "trade_no": {trade},
			"money": {order.Amount.Decimal()}, "trade_status": {"TRADE_SUCCESS"},
		}
		fields.Set("sign", epay.Sign(fields, key))
		if err := stage.Billing.AcceptNotice(ctx, epay.Gateway{}, alipay.ID, gateway.Delivery{Form: fields}); err != nil {
			return err
		}
	}
	stage.Clock.Ago(20 * time.Hour)
	half := billing.Refund{Amount: new(order.Amount / 2), Note: "Asked for in a ticket"}
	if _, err := stage.Billing.RecordRefund(ctx, order.ID, half); err != nil {
		return err
	}
	_, err = stage.Billing.DeleteMethod(ctx, alipay.ID)
	return err
}

func seedCodes(ctx context.Context, stage *Stage) error {
	stage.Clock.Ago(5 * time.Hour)
	batch := billing.Batch{Name: "Welcome", Dollars: 5 * money.Dollar, Count: new(int64(5))}
	codes, err := stage.Billing.CreateCodes(ctx, batch)
	if err != nil {
		return err
	}
	_, err = stage.Billing.Redeem(ctx, stage.Users[1], codes.Items[0].Text, false)
	return err
}
