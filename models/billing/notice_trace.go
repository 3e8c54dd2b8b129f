package billing

import (
	"context"
	"slices"

	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/db"
)

// traceOrder asks the gateway for the order of a stored notice whose payment no order names. An order lacks the name
// if the notice of its payment was missed, or if it was paid before orders kept it.
func (s *Store) traceOrder(ctx context.Context, from gateway.Gateway, method Method, notice Notice) error {
	tracer, canTrace := from.(gateway.Tracer)
	if !canTrace || !notice.News.FollowsPayment() || notice.PaymentID == "" {
		return nil
	}
	known, err := db.Exists[Order](ofPayment(s.db.Read(ctx), method.ID, notice.PaymentID))
	if err != nil || known {
		return err
	}
	var statuses []Status
	unnamed := ofPayment(s.db.Read(ctx).Model(&Order{}), method.ID, "")
	if err := unnamed.Distinct().Pluck("status", &statuses).Error; err != nil || len(statuses) == 0 {
		return err
	}
	settings, err := s.settingsOf(method)
	if err != nil {
		return err
	}
	number, err := tracer.OrderOf(ctx, s.network(), settings, notice.PaymentID)
	// Only for an order that has given something is it worth having the gateway repeat the notice.
	if err != nil && slices.Contains(statuses, Paid) {
		return err
	}
	if number == "" {
		return nil
	}
	return s.writeInTurn(ctx, func(tx *db.Tx) error {
		traced := ofPayment(tx.Model(&Order{}), method.ID, "").Where("number = ?", number)
		if err := traced.Update("payment_id", notice.PaymentID).Error; err != nil {
			return err
		}
		return s.followPayment(tx, method.ID, notice.PaymentID)
	})
}
