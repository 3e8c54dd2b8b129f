package billing

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
)

const (
	maxNoteLength = 500
	// gatewayPatience is how long an order waits for a gateway. Stripe repeats a delivery for three days.
	gatewayPatience = 4 * 24 * time.Hour
)

var errNotPending = fault.Conflict("This order is no longer pending.")

// CanApprove reports an order whose money may have come without Stile hearing of it.
// Root's own rejection is final, and so is the buyer's cancel of an order that no gateway knows.
func (o Order) CanApprove() bool {
	atGateway := o.MethodKind != Manual && o.MethodKind != Test
	return o.Status == Pending || o.Status == Expired || (o.Status == Cancelled && atGateway)
}

// Approve takes root's word that an order's money has arrived.
func (s *Store) Approve(ctx context.Context, id int64) (Order, error) {
	return s.writeOrder(ctx, "order.pay", id, func(c orderChange) error {
		if !c.CanApprove() {
			return errNotPending
		}
		c.Flag = NoFlag
		return c.payLessReversals()
	})
}

// Reject closes a pending order on root's word.
func (s *Store) Reject(ctx context.Context, id int64) (Order, error) {
	return s.writeOrder(ctx, "order.reject", id, func(c orderChange) error {
		if c.Status != Pending {
			return errNotPending
		}
		return c.close(Rejected)
	})
}

// Settlement is how root deals with a flagged order.
type Settlement struct {
	// Credit goes to the buyer's balance, and may be nothing.
	Credit money.Micros `json:"credit_usd_micros"`
	Note   string       `json:"note"`
}

// Settle clears an order's flag.
func (s *Store) Settle(ctx context.Context, id int64, settlement Settlement) (Order, error) {
	if err := money.Between("credit_usd_micros", settlement.Credit, 0, maxTopUp); err != nil {
		return Order{}, err
	}
	if err := check.Line("note", &settlement.Note, maxNoteLength); err != nil {
		return Order{}, err
	}
	return s.writeOrder(ctx, "order.settle", id, func(c orderChange) error {
		if c.Flag == NoFlag {
			return fault.Conflict("This order is not flagged, or has been settled already.")
		}
		c.Flag = NoFlag
		if err := c.note(Step{Kind: StepSettled, Dollars: settlement.Credit, Note: settlement.Note}); err != nil {
			return err
		}
		if settlement.Credit == 0 {
			return nil
		}
		return c.creditInSettlement(settlement.Credit)
	})
}

// creditInSettlement closes an unpaid order too, so that it is not approved on top of the credit.
func (c orderChange) creditInSettlement(dollars money.Micros) error {
	if c.UserID == nil {
		return fault.Invalid("credit_usd_micros", "This order has no user whose balance could be credited.")
	}
	if err := c.post(ledger.KindTopUp, dollars); err != nil {
		return fault.Blame("credit_usd_micros", err)
	}
	if c.CanApprove() {
		return c.close(Rejected)
	}
	return nil
}

// Cancel closes one of a user's pending orders.
func (s *Store) Cancel(ctx context.Context, userID, id int64) error {
	return s.writePending(ctx, "order.cancel", userID, id, func(c orderChange) error { return c.close(Cancelled) })
}

// PayTest pays one of a user's orders of the test method, in test mode.
func (s *Store) PayTest(ctx context.Context, userID, id int64) error {
	return s.writePending(ctx, "order.pay", userID, id, func(c orderChange) error {
		if c.MethodKind != Test || !s.needs.InTestMode() {
			return fault.Conflict("Only an order of the test method can be paid this way, and only in test mode.")
		}
		return c.pay()
	})
}

// ExpireOrders stops waiting for abandoned payments. One that arrives after all is still fulfilled.
// One that is under way at a bank may take weeks, and its gateway says how it ends.
func (s *Store) ExpireOrders(ctx context.Context) error {
	abandoned := s.db.Read(ctx).Model(&Order{}).
		Where("status = ? AND method_kind <> ? AND created_at < ?", Pending, Manual, s.db.Now().Add(-gatewayPatience)).
		Where("NOT EXISTS (SELECT 1 FROM payment_notices WHERE order_id = orders.id AND news = ?)", gateway.Underway)
	var ids []int64
	if err := abandoned.Pluck("id", &ids).Error; err != nil {
		return err
	}
	for _, id := range ids {
		if _, err := s.writeOrder(ctx, "order.expire", id, orderChange.expire); err != nil {
			return err
		}
	}
	return nil
}

func (c orderChange) expire() error {
	if c.Status != Pending {
		return nil
	}
	return c.close(Expired)
}

func (s *Store) writePending(ctx context.Context, action string, userID, id int64, work func(orderChange) error) error {
	_, err := s.writeOrder(ctx, action, id, func(c orderChange) error {
		if c.UserID == nil || *c.UserID != userID {
			return fault.NotFound()
		}
		if c.Status != Pending {
			return errNotPending
		}
		return work(c)
	})
	return err
}

func (s *Store) writeOrder(ctx context.Context, action string, id int64, work func(orderChange) error) (Order, error) {
	return inTurn(ctx, s, func(tx *db.Tx) (Order, error) { return s.changeOrder(tx, action, id, work) })
}
