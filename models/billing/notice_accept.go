package billing

import (
	"context"
	"errors"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/db"
)

var (
	errNoSuchOrder = fault.Invalid("", "This payment method has no such order.")
	errUnpaid      = fault.Invalid("", "The notice does not say that the order was paid.")
	errWrongAmount = fault.Invalid("", "The amount or the currency is not the order's.")
)

// AcceptNotice takes a delivery from a gateway, stores it, and acts on it once however often it comes.
// Without an error, the gateway is owed its receipt. A method that is switched off or archived still takes notices.
func (s *Store) AcceptNotice(ctx context.Context, from gateway.Gateway, methodID int64, delivery gateway.Delivery) error {
	method, err := db.ByID[Method](s.db.Read(ctx).Where("kind = ?", from.Info().Kind), methodID)
	if err != nil {
		return err
	}
	read, err := s.readNotice(from, method, delivery)
	if errors.Is(err, gateway.ErrOtherNews) {
		return nil
	}
	notice := newNotice(method.ID, read)
	if err != nil {
		return s.logRefusal(notice, err)
	}
	ctx = audit.WithActor(ctx, audit.Actor{Name: check.Clip(method.Name, 60)})
	stored, err := inTurn(ctx, s, func(tx *db.Tx) (Notice, error) { return s.storeNotice(tx, from, method, notice) })
	if err != nil {
		return s.logRefusal(notice, err)
	}
	if err := s.traceOrder(ctx, from, method, stored); err != nil {
		return s.logRefusal(notice, err)
	}
	return s.answer(from, stored)
}

func (s *Store) readNotice(from gateway.Gateway, method Method, delivery gateway.Delivery) (gateway.Notice, error) {
	// Anyone can sign with an empty secret.
	if !method.IsReady() {
		return gateway.Notice{}, fault.Invalid("", "This payment method has no secret to check notices with.")
	}
	settings, err := s.settingsOf(method)
	if err != nil {
		return gateway.Notice{}, err
	}
	return from.ReadNotice(settings, delivery)
}

func (s *Store) storeNotice(tx *db.Tx, from gateway.Gateway, method Method, notice Notice) (Notice, error) {
	repeated, err := db.First[Notice](tx.Where("method_id = ? AND fingerprint = ?", method.ID, notice.Fingerprint))
	if err != nil {
		return Notice{}, err
	}
	if repeated != nil {
		repeated.Deliveries++
		return *repeated, tx.Store(repeated)
	}
	notice.CreatedAt = tx.Now
	notice.Outcome = NoSuchOrder
	if err := tx.Create(&notice).Error; err != nil {
		return Notice{}, err
	}
	if notice.News.FollowsPayment() {
		return notice, s.followPayment(tx, method.ID, notice.PaymentID)
	}
	if err := s.applyToOrder(tx, from, method, &notice); err != nil {
		return Notice{}, err
	}
	if err := tx.Store(&notice); err != nil {
		return Notice{}, err
	}
	// News of a refund may have overtaken that of the payment.
	return notice, s.followPayment(tx, method.ID, notice.PaymentID)
}

// answer gives what the gateway is told of a stored notice.
func (s *Store) answer(from gateway.Gateway, notice Notice) error {
	var refusal error
	switch {
	case notice.News.FollowsPayment():
		return nil
	case notice.Outcome == AmountDiffers:
		return s.logRefusal(notice, errWrongAmount)
	case notice.Outcome == NoSuchOrder:
		refusal = s.logRefusal(notice, errNoSuchOrder)
	case notice.News == gateway.Unpaid:
		refusal = s.logRefusal(notice, errUnpaid)
	}
	if from.Info().Notices.ReceiptForAll {
		return nil
	}
	return refusal
}

func (s *Store) logRefusal(notice Notice, reason error) error {
	s.db.Log.Warn("payment notice credited nothing",
		"method", notice.MethodID, "order", notice.OrderNumber, "reason", reason.Error())
	return reason
}
