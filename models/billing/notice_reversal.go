package billing

import (
	"slices"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/db"
)

// flagAfter has a flag for each of gateway.AfterPayment.
var flagAfter = map[gateway.News]Flag{
	gateway.Refunded: Refunded, gateway.RefundFailed: RefundFailed, gateway.Inquiry: Inquiry,
	gateway.Disputed: Disputed, gateway.DisputeLost: DisputeLost, gateway.DisputeWon: DisputeWon,
}

func ofPayment(query *gorm.DB, methodID int64, paymentID string) *gorm.DB {
	return query.Where("payment_id = ? AND method_id = ?", paymentID, methodID)
}

// reversalsOf reads the notices that follow a payment, oldest first.
func reversalsOf(query *gorm.DB, methodID int64, paymentID string) ([]Notice, error) {
	if paymentID == "" {
		return nil, nil
	}
	following := ofPayment(query, methodID, paymentID).Where("news IN ?", gateway.AfterPayment)
	return db.All[Notice](following.Order("id"))
}

// followPayment acts on the notices that follow a payment and have no order yet, if the payment's order is known.
func (s *Store) followPayment(tx *db.Tx, methodID int64, paymentID string) error {
	notices, err := reversalsOf(tx.DB, methodID, paymentID)
	if err != nil || len(notices) == 0 {
		return err
	}
	order, err := db.First[Order](ofPayment(tx.DB, methodID, paymentID))
	if err != nil || order == nil {
		return err
	}
	for i, notice := range notices {
		if notice.OrderID != nil {
			continue
		}
		_, err := s.changeOrder(tx, "order."+string(notice.News), order.ID, func(c orderChange) error {
			return c.follow(notice, notices[:i+1])
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// follow takes the latest of some notices. It flags the order, unless the notice only says again what was applied.
func (c orderChange) follow(latest Notice, notices []Notice) error {
	said := totalsOf(notices)
	moves := c.Status == Paid && c.differsFrom(said)
	latest.OrderID = &c.ID
	latest.Outcome = NoChange
	if moves {
		latest.Outcome = Applied
	}
	if err := c.tx.Store(&latest); err != nil {
		return err
	}
	isOld := latest.News == gateway.Disputed || (latest.News == gateway.Refunded && !said.refundFailed)
	if c.Status == Paid && !moves && isOld {
		return nil
	}
	if err := c.flag(flagAfter[latest.News]); err != nil || !moves {
		return err
	}
	return c.reverse(said)
}

// payLessReversals pays an order, and takes back at once what has been refunded or disputed while it was unpaid.
func (c orderChange) payLessReversals() error {
	if err := c.pay(); err != nil || c.MethodID == nil {
		return err
	}
	notices, err := reversalsOf(c.tx.DB, *c.MethodID, c.PaymentID)
	if err != nil {
		return err
	}
	notices = slices.DeleteFunc(notices, func(notice Notice) bool { return notice.OrderID == nil })
	said := totalsOf(notices)
	if !c.differsFrom(said) {
		return nil
	}
	if err := c.flag(flagAfter[notices[len(notices)-1].News]); err != nil {
		return err
	}
	return c.reverse(said)
}

func (o Order) differsFrom(said reversed) bool {
	return min(said.refunded, o.Amount) > o.Refunded || min(said.disputed, o.Amount) != o.Disputed
}

func (c orderChange) reverse(said reversed) error {
	if err := c.refundUpTo(min(said.refunded, c.Amount), ""); err != nil {
		return err
	}
	return c.setDisputed(min(said.disputed, c.Amount))
}

// reversed is what notices say has gone back of a payment. It does not depend on the order in which they came.
type reversed struct {
	refunded, disputed money.Micros
	refundFailed       bool
}

func totalsOf(notices []Notice) reversed {
	var said reversed
	withdrawn := map[string]money.Micros{}
	won := map[string]bool{}
	for _, notice := range notices {
		switch notice.News {
		case gateway.Refunded:
			said.refunded = max(said.refunded, notice.Amount)
		case gateway.RefundFailed:
			said.refundFailed = true
		case gateway.Disputed, gateway.DisputeLost:
			withdrawn[notice.Reference] = max(withdrawn[notice.Reference], notice.Amount)
		case gateway.DisputeWon:
			won[notice.Reference] = true
		}
	}
	for dispute, amount := range withdrawn {
		if !won[dispute] {
			said.disputed += amount
		}
	}
	return said
}
