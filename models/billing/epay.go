package billing

import (
	"context"
	"crypto/md5"
	"encoding/hex"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/secret"
)

// SignEPay signs fields as the EPay protocol does.
func SignEPay(fields url.Values, key string) string {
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

func ePayLink(order Order, method Method, key, noticeURL, returnURL string) string {
	fields := url.Values{
		"pid": {method.MerchantID}, "type": {method.PayType}, "out_trade_no": {order.Number}, "name": {order.Number},
		"money": {order.Amount.Decimal()}, "notify_url": {noticeURL}, "return_url": {returnURL}, "sign_type": {"MD5"},
	}
	fields.Set("sign", SignEPay(fields, key))
	return method.GatewayURL + "/submit.php?" + fields.Encode()
}

// AcceptEPay takes a gateway's notice.
func (s *Store) AcceptEPay(ctx context.Context, methodID int64, fields url.Values) error {
	method, key, err := s.noticeKey(ctx, methodID, EPay)
	if err != nil {
		return err
	}
	number := fields.Get("out_trade_no")
	amount, err := money.Parse("money", fields.Get("money"))
	switch {
	// The buyer holds a link signed with the same key, and the signed text has no escaping, so it could be cut into other fields.
	// Every link has a notify_url, and no notice does.
	case !secret.Equal(strings.ToLower(fields.Get("sign")), SignEPay(fields, key)) || strings.Contains(signedText(fields), "notify_url="):
		err = errBadSignature
	case fields.Has("pid") && fields.Get("pid") != method.MerchantID:
		err = fault.Invalid("pid", "This is another merchant's notice.")
	case fields.Get("trade_status") != "TRADE_SUCCESS":
		err = errUnpaid
	case err == nil:
		err = s.accept(ctx, method, notice{number: number, amount: amount, reference: fields.Get("trade_no")})
	}
	return s.refuse(method, number, err)
}
