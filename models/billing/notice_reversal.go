package billing

import (
	"context"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/db"
)

// flagAfter has the news that follows a payment.
var flagAfter = map[gateway.News]Flag{
	gateway.Refunded: Refunded, gateway.RefundFailed: RefundFailed, gateway.Inquiry: Inquiry,
	gateway.Disputed: Disputed, gateway.DisputeLost: DisputeLost, gateway.DisputeWon: DisputeWon,
}

func paidWith(query *gorm.DB, methodID int64, paymentID string) *gorm.DB {
	return query.Where("payment_id = ? AND method_id = ? AND status = ?", paymentID, methodID, Paid)
}

// followPayment acts on the notices that follow a payment and have no order yet, if the payment's order is known.
func (s *Store) followPayment(tx *db.Tx, methodID int64, paymentID string) error {
	if paymentID == "" {
		return nil
	}
	orders, err := db.All[Order](paidWith(tx.DB, methodID, paymentID))
	if err != nil || len(orders) == 0 {
		return err
	}
	notices, err := db.All[Notice](tx.Where("payment_id = ? AND method_id = ?", paymentID, methodID).Order("id"))
	if err != nil {
		return err
	}
	for i, notice := range notices {
		if notice.OrderID != nil || !notice.News.FollowsPayment() {
			continue
		}
		_, err := s.changeOrder(tx, "order."+string(notice.News), orders[0].ID, func(c orderChange) error {
			return c.follow(notice, notices[:i])
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// follow works from all that has been said of the payment, since notices come in any order.
func (c orderChange) follow(notice Notice, earlier []Notice) error {
	before := *c.Order
	if notice.News == gateway.Refunded {
		if err := c.refundUpTo(min(notice.Amount, c.Amount), ""); err != nil {
			return err
		}
	}
	if err := c.setDisputed(min(stillDisputed(notice, earlier), c.Amount)); err != nil {
		return err
	}
	notice.OrderID = &c.ID
	notice.Outcome = Applied
	movedNothing := c.Refunded == before.Refunded && c.Disputed == before.Disputed
	if movedNothing {
		notice.Outcome = NoChange
	}
	if err := c.tx.Store(&notice); err != nil {
		return err
	}
	if movedNothing && (notice.News == gateway.Refunded || notice.News == gateway.Disputed) {
		return nil
	}
	return c.flag(flagAfter[notice.News])
}

// stillDisputed adds up the disputes that have withdrawn money and were not won.
func stillDisputed(latest Notice, earlier []Notice) money.Micros {
	withdrawn := map[string]money.Micros{}
	won := map[string]bool{}
	for _, notice := range append([]Notice{latest}, earlier...) {
		switch notice.News {
		case gateway.Disputed, gateway.DisputeLost:
			withdrawn[notice.Reference] = max(withdrawn[notice.Reference], notice.Amount)
		case gateway.DisputeWon:
			won[notice.Reference] = true
		}
	}
	var total money.Micros
	for dispute, amount := range withdrawn {
		if !won[dispute] {
			total += amount
		}
	}
	return total
}

// traceOrder asks the gateway for the order of a payment that no order names. Orders that root approved lack
// the name, and so do those that were paid before orders kept it.
func (s *Store) traceOrder(ctx context.Context, from gateway.Gateway, method Method, notice Notice) error {
	tracer, canTrace := from.(gateway.Tracer)
	if !canTrace || !notice.News.FollowsPayment() || notice.PaymentID == "" {
		return nil
	}
	known, err := db.Count[Order](paidWith(s.db.Read(ctx), method.ID, notice.PaymentID))
	if err != nil || known > 0 {
		return err
	}
	unnamed, err := db.All[Order](paidWith(s.db.Read(ctx), method.ID, "").Limit(1))
	if err != nil || len(unnamed) == 0 {
		return err
	}
	settings, err := s.settingsOf(method)
	if err != nil {
		return err
	}
	number, err := tracer.OrderOf(ctx, s.network(), settings, notice.PaymentID)
	if err != nil || number == "" {
		return err
	}
	return s.writeInTurn(ctx, func(tx *db.Tx) error {
		traced := paidWith(tx.Model(&Order{}), method.ID, "").Where("number = ?", number)
		if err := traced.Update("payment_id", notice.PaymentID).Error; err != nil {
			return err
		}
		return s.followPayment(tx, method.ID, notice.PaymentID)
	})
}
