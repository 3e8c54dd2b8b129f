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

const maxOrderNumberLength = 40

var errNoSuchOrder = fault.Invalid("", "This payment method has no such order.")

// AcceptNotice takes a delivery from a gateway, and fulfils its order once however often it comes.
// Without an error, the gateway is owed its receipt. A method that is switched off still takes its orders' notices.
func (s *Store) AcceptNotice(ctx context.Context, from gateway.Gateway, methodID int64, delivery gateway.Delivery) error {
	method, err := db.ByID[Method](s.db.Read(ctx).Where("kind = ?", from.Info().Kind), methodID)
	if err != nil {
		return err
	}
	notice, err := s.readNotice(from, method, delivery)
	if errors.Is(err, gateway.ErrOtherNews) {
		return nil
	}
	if err != nil {
		return s.refuse(from, method, notice, err)
	}
	if err := s.pay(ctx, method, notice); err != nil {
		return s.refuse(from, method, notice, err)
	}
	return nil
}

// refuse logs why a notice credited nothing, and gives what its gateway is told.
func (s *Store) refuse(from gateway.Gateway, method Method, notice gateway.Notice, reason error) error {
	s.db.Log.Warn("payment notice credited nothing",
		"method", method.ID, "order", check.Clip(notice.OrderNumber, maxOrderNumberLength), "reason", reason.Error())
	paysForNothing := errors.Is(reason, gateway.ErrUnpaid) || errors.Is(reason, errNoSuchOrder)
	if paysForNothing && from.Info().Notices.ReceiptForAll {
		return nil
	}
	return reason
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

func (s *Store) pay(ctx context.Context, method Method, notice gateway.Notice) error {
	ctx = audit.WithActor(ctx, audit.Actor{Name: check.Clip(method.Name, 60)})
	number := check.Clip(notice.OrderNumber, maxOrderNumberLength)
	return s.db.Write(ctx, func(tx *db.Tx) error {
		order, err := db.One[Order](tx.Locked().Where("number = ? AND method_id = ?", number, method.ID))
		switch {
		case fault.Is(err, fault.CodeNotFound):
			return errNoSuchOrder
		case err != nil:
			return err
		case notice.Amount != order.Amount || (notice.Currency != "" && notice.Currency != order.Currency):
			return gateway.ErrWrongAmount
		case order.Status == Paid:
			return nil
		}
		return s.fulfil(tx, order, check.Clip(notice.Reference, 255))
	})
}
