package billing

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/db"
)

const (
	maxTopUp         = 100_000 * money.Dollar
	maxPendingOrders = 20
)

// Checkout says how an order is to be paid.
type Checkout struct {
	MethodID int64
	// BaseURL starts the links by which the gateway reaches Stile.
	BaseURL string
}

// OrderTopUp makes an order for dollars on the balance.
func (s *Store) OrderTopUp(ctx context.Context, user account.User, dollars money.Micros, checkout Checkout) (Order, error) {
	if err := money.Between("amount", dollars, money.Cent, maxTopUp); err != nil {
		return Order{}, err
	}
	return s.place(ctx, user, checkout, func(*db.Tx) (Order, error) { return Order{Dollars: dollars}, nil })
}

// OrderPlan makes an order for one term of a plan.
func (s *Store) OrderPlan(ctx context.Context, purchase Purchase, checkout Checkout) (Order, error) {
	return s.place(ctx, purchase.Buyer, checkout, func(tx *db.Tx) (Order, error) {
		quote, err := s.lockedQuote(tx, purchase)
		if err != nil {
			return Order{}, err
		}
		if quote.Plan.Price == 0 {
			return Order{}, fault.Invalid("method", "This plan is free, so there is nothing to pay.")
		}
		return Order{PlanID: quote.Plan.ID, PlanName: quote.Plan.Name, TeamID: purchase.TeamID, Dollars: quote.Plan.Price}, nil
	})
}

// place stores the order that goods begins, and only then goes to the gateway, so that no notice can come before it.
func (s *Store) place(
	ctx context.Context, user account.User, checkout Checkout, goods func(tx *db.Tx) (Order, error),
) (Order, error) {
	method, err := s.offeredMethod(ctx, checkout.MethodID)
	if err != nil {
		return Order{}, err
	}
	order, err := db.Make(ctx, s.db, func(tx *db.Tx) (Order, error) {
		order, err := goods(tx)
		if err != nil {
			return Order{}, err
		}
		return insertOrder(tx, order, user, method)
	})
	if err != nil {
		return Order{}, err
	}
	service, found := method.Gateway()
	if !found {
		return order, nil
	}
	ctx = context.WithoutCancel(ctx)
	order.CheckoutURL, err = s.openPayment(ctx, service, method, order, checkout.BaseURL)
	if err != nil {
		return Order{}, errors.Join(err, s.setWhilePending(ctx, order.ID, "status", string(Cancelled)))
	}
	return order, s.setWhilePending(ctx, order.ID, "checkout_url", order.CheckoutURL)
}

func (s *Store) offeredMethod(ctx context.Context, id int64) (Method, error) {
	offered, err := s.Offered(ctx)
	if err != nil {
		return Method{}, err
	}
	for _, method := range offered {
		if method.ID == id {
			return method, nil
		}
	}
	return Method{}, fault.Invalid("method", "This payment method is not offered.")
}

func insertOrder(tx *db.Tx, order Order, user account.User, method Method) (Order, error) {
	pending, err := db.Count[Order](tx.Where("user_id = ? AND status = ?", user.ID, Pending))
	if err != nil {
		return Order{}, err
	}
	if pending >= maxPendingOrders {
		return Order{}, fault.Conflict("You have %d unpaid orders. Pay or cancel one first.", pending)
	}
	order.Amount, err = method.Currency.Convert(order.Dollars, method.Rate)
	if err != nil {
		return Order{}, err
	}
	order.Number = tx.Now.Format("20060102") + rand.Text()[:12]
	order.UserID = &user.ID
	order.Username = user.Username
	order.MethodName = method.Name
	order.MethodKind = method.Kind
	order.Currency = method.Currency
	order.Rate = method.Rate
	order.Status = Pending
	order.CreatedAt = tx.Now
	if method.ID != TestMethodID {
		order.MethodID = &method.ID
	}
	err = tx.Create(&order).Error
	return order, err
}

func (s *Store) openPayment(
	ctx context.Context, service gateway.Gateway, method Method, order Order, baseURL string,
) (link string, err error) {
	settings, err := s.settingsOf(method)
	if err != nil {
		return "", err
	}
	payment := gateway.Payment{
		OrderNumber: order.Number,
		Goods:       order.PlanName,
		Amount:      order.Amount,
		Currency:    order.Currency,
		NoticeURL:   baseURL + method.NoticePath(),
		ReturnURL:   fmt.Sprintf("%s/pay/%d", baseURL, order.ID),
	}
	if order.isTopUp() {
		payment.Goods = "Balance top-up"
	}
	return service.Open(ctx, s.network(), settings, payment)
}

func (s *Store) setWhilePending(ctx context.Context, id int64, column, value string) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		return tx.Model(&Order{}).Where("id = ? AND status = ?", id, Pending).Update(column, value).Error
	})
}
