// Package epay is the gateway to the services that speak the EPay protocol.
package epay

import (
	"context"
	"crypto/md5"
	"encoding/hex"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/billing/gateway"
)

// Kind is the kind of an EPay method.
const Kind gateway.Kind = "epay"

// Gateway is EPay's gateway.Gateway.
type Gateway struct{}

func (Gateway) Info() gateway.Info {
	return gateway.Info{
		Kind:  Kind,
		Label: "EPay",
		Form: [][]gateway.Field{
			{{Setting: gateway.URL, Label: "Gateway address", Placeholder: "https://pay.example.com"}},
			{
				{Setting: gateway.MerchantID, Label: "Merchant id"},
				{Setting: gateway.PayType, Label: "Payment type", Hint: "Such as alipay or wxpay.", Default: "alipay"},
			},
			{{Setting: gateway.Secret, Label: "Merchant key"}},
		},
		HasOwnCurrency: true,
		Notices: gateway.Notices{
			SignedWith: gateway.Secret,
			AsForm:     true,
			Receipt:    gateway.Receipt{ContentType: "text/plain; charset=UTF-8", Body: "success"},
		},
	}
}

// Check needs no outbound guard: only the buyer's browser goes to the address.
func (Gateway) Check(_ context.Context, _ gateway.Network, settings *gateway.Settings) error {
	settings.URL = strings.TrimRight(strings.TrimSuffix(settings.URL, "submit.php"), "/")
	address, err := url.Parse(settings.URL)
	if err != nil || !outbound.IsWebAddress(address) || strings.ContainsAny(settings.URL, "?#") {
		return fault.Invalid("gateway_url", "Enter the gateway's address, such as https://pay.example.com.")
	}
	if err := check.Name("merchant_id", &settings.MerchantID, 64); err != nil {
		return err
	}
	return check.Name("pay_type", &settings.PayType, 32)
}

func (Gateway) Open(
	_ context.Context, _ gateway.Network, settings gateway.Settings, payment gateway.Payment,
) (string, error) {
	fields := url.Values{
		"pid":          {settings.MerchantID},
		"type":         {settings.PayType},
		"out_trade_no": {payment.OrderNumber},
		"name":         {payment.OrderNumber},
		"money":        {payment.Amount.Decimal()},
		"notify_url":   {payment.NoticeURL},
		"return_url":   {payment.ReturnURL},
		"sign_type":    {"MD5"},
	}
	fields.Set("sign", Sign(fields, settings.Secret))
	return settings.URL + "/submit.php?" + fields.Encode(), nil
}

func (Gateway) ReadNotice(settings gateway.Settings, delivery gateway.Delivery) (gateway.Notice, error) {
	fields := delivery.Form
	notice := gateway.Notice{OrderNumber: fields.Get("out_trade_no"), Reference: fields.Get("trade_no")}
	if !isSignedNotice(fields, settings.Secret) {
		return notice, gateway.ErrBadSignature
	}
	if fields.Has("pid") && fields.Get("pid") != settings.MerchantID {
		return notice, fault.Invalid("pid", "This is another merchant's notice.")
	}
	amount, err := money.Parse("money", fields.Get("money"))
	notice.Amount = max(amount, 0)
	if fields.Get("trade_status") != "TRADE_SUCCESS" {
		notice.News = gateway.Unpaid
		return notice, nil
	}
	return notice, err
}

func isSignedNotice(fields url.Values, key string) bool {
	// The buyer holds a link signed with the same key, and the signed text has no escaping,
	// so it could be cut into other fields. Every link has a notify_url, and no notice does.
	if strings.Contains(signedText(fields), "notify_url=") {
		return false
	}
	return secret.Equal(strings.ToLower(fields.Get("sign")), Sign(fields, key))
}

// Sign signs fields as the protocol does.
func Sign(fields url.Values, key string) string {
	sum := md5.Sum([]byte(signedText(fields) + key))
	return hex.EncodeToString(sum[:])
}

func signedText(fields url.Values) string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if value := fields.Get(name); value != "" && name != "sign" && name != "sign_type" {
			pairs = append(pairs, name+"="+value)
		}
	}
	return strings.Join(pairs, "&")
}
