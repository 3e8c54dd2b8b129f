package billing

import (
	"cmp"
	"fmt"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/db"
)

// applyToOrder acts on a new notice about an order's checkout, and gives the notice its order and its outcome.
func (s *Store) applyToOrder(tx *db.Tx, from gateway.Gateway, method Method, notice *Notice) error {
	order, err := db.One[Order](tx.Where("number = ?", notice.OrderNumber))
	if fault.Is(err, fault.CodeNotFound) {
		if notice.News != gateway.Paid || from.Info().Notices.OfOtherProducts {
			return nil
		}
		return s.holdStrayPayment(tx, method, notice)
	}
	if err != nil {
		return err
	}
	// Methods may share a merchant, and the buyer holds a signed copy of the notice that they could take to another.
	if order.MethodID == nil || *order.MethodID != method.ID {
		return nil
	}
	notice.OrderID = &order.ID
	notice.Outcome = NoChange
	switch {
	case notice.News == gateway.Paid:
		return s.takePayment(tx, order, notice)
	case notice.News == gateway.Expired && order.Status == Pending:
		notice.Outcome = Applied
		_, err := s.changeOrder(tx, "order.expire", order.ID, orderChange.expire)
		return err
	case notice.News == gateway.Underway:
		// The link is spent, so it is no longer offered.
		return tx.Model(&order).Update("checkout_url", "").Error
	default:
		return nil
	}
}

func (s *Store) takePayment(tx *db.Tx, order Order, notice *Notice) error {
	if notice.Amount != order.Amount || (notice.Currency != "" && notice.Currency != order.Currency) {
		notice.Outcome = AmountDiffers
		_, err := s.changeOrder(tx, "order.flag", order.ID, func(c orderChange) error {
			c.PaymentID = cmp.Or(c.PaymentID, notice.PaymentID)
			return c.flag(WrongAmount)
		})
		return err
	}
	if order.Status != Paid {
		notice.Outcome = Applied
		_, err := s.changeOrder(tx, "order.pay", order.ID, func(c orderChange) error {
			c.takeReferences(*notice)
			return c.payLessReversals()
		})
		return err
	}
	paidBefore, err := db.Exists[Notice](tx.Where("order_id = ? AND news = ?", order.ID, gateway.Paid))
	if err != nil {
		return err
	}
	// The first notice after root's approval tells of the money that root had seen.
	confirmsApproval := order.Reference == "" && !paidBefore
	if confirmsApproval || (order.Reference != "" && order.Reference == notice.Reference) {
		order.takeReferences(*notice)
		return tx.Store(&order)
	}
	notice.Outcome = SecondPayment
	return s.takeSecondPayment(tx, order, *notice)
}

func (o *Order) takeReferences(notice Notice) {
	o.Reference = notice.Reference
	o.PaymentID = notice.PaymentID
}

// takeSecondPayment gives the money an order of its own, so that each order has one payment, which can be refunded.
func (s *Store) takeSecondPayment(tx *db.Tx, first Order, notice Notice) error {
	others, err := db.Count[Notice](tx.Where("order_id = ? AND outcome = ?", first.ID, SecondPayment))
	if err != nil {
		return err
	}
	second := Order{
		Number: fmt.Sprintf("%s-%d", first.Number, others+2), UserID: first.UserID, Username: first.Username,
		MethodID: first.MethodID, MethodName: first.MethodName, MethodKind: first.MethodKind,
		Dollars: first.Dollars, Currency: first.Currency, Rate: first.Rate, Amount: first.Amount,
	}
	return s.addPaidOrder(tx, &second, notice, func(c orderChange) error {
		if c.UserID == nil {
			return c.hold(UserDeleted)
		}
		return c.toBalance(PaidTwice)
	})
}

// holdStrayPayment keeps money for an order that is not known, as after the restore of an older backup.
func (s *Store) holdStrayPayment(tx *db.Tx, method Method, notice *Notice) error {
	stray := newOrder(tx, method)
	stray.Amount = notice.Amount
	stray.Currency = cmp.Or(notice.Currency, method.Currency)
	stray.Dollars = notice.Amount.InDollars(method.Rate)
	notice.OrderID = &stray.ID
	return s.addPaidOrder(tx, &stray, *notice, func(c orderChange) error { return c.hold(UnknownOrder) })
}

func (s *Store) addPaidOrder(tx *db.Tx, order *Order, notice Notice, place func(orderChange) error) error {
	order.Status = Pending
	order.CreatedAt = tx.Now
	order.takeReferences(notice)
	if err := tx.Create(order).Error; err != nil {
		return err
	}
	_, err := s.changeOrder(tx, "order.pay", order.ID, func(c orderChange) error {
		if err := c.markPaid(); err != nil {
			return err
		}
		return place(c)
	})
	return err
}
