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
	"github.com/stile-console/stile/models/plan"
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
	return s.place(ctx, user, checkout, func(_ *db.Tx, order *Order) error {
		order.Dollars = dollars
		return nil
	})
}

// OrderPlan makes an order for one term of a plan. The order keeps the quote.
func (s *Store) OrderPlan(ctx context.Context, purchase Purchase, checkout Checkout) (Order, error) {
	return s.place(ctx, purchase.Buyer, checkout, func(tx *db.Tx, order *Order) error {
		quote, err := quoteSale(s.needs.Plans, tx.DB, purchase, tx.Now)
		if err != nil {
			return err
		}
		if quote.Plan.Price == 0 {
			return fault.Invalid("method", "This plan is free, so there is nothing to pay.")
		}
		order.TeamID = purchase.TeamID
		order.keep(quote)
		return nil
	})
}

func (o *Order) keep(quote plan.Quote) {
	o.PlanID = quote.Plan.ID
	o.PlanName = quote.Plan.Name
	o.Dollars = quote.Plan.Price
	o.TermDays = quote.Plan.TermDays
	if quote.Replaces() {
		o.ReplacesID = quote.Current.ID
		o.ReplacesUntil = &quote.Current.ExpiresAt
	}
}

// place stores an order with its goods, and only then goes to the gateway, so that no notice can come before it.
func (s *Store) place(
	ctx context.Context, user account.User, checkout Checkout, addGoods func(tx *db.Tx, order *Order) error,
) (Order, error) {
	var method Method
	order, err := inTurn(ctx, s, func(tx *db.Tx) (_ Order, err error) {
		method, err = s.offeredMethod(tx, checkout.MethodID)
		if err != nil {
			return Order{}, err
		}
		order := newOrder(tx, method)
		if err := addGoods(tx, &order); err != nil {
			return Order{}, err
		}
		return insertOrder(tx, order, user)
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

func (s *Store) offeredMethod(tx *db.Tx, id int64) (Method, error) {
	offered, err := s.offered(tx.DB)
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

func newOrder(tx *db.Tx, method Method) Order {
	order := Order{
		Number: tx.Now.Format("20060102") + rand.Text()[:12], Status: Pending, CreatedAt: tx.Now,
		MethodName: method.Name, MethodKind: method.Kind, Currency: method.Currency, Rate: method.Rate,
	}
	if method.ID != TestMethodID {
		order.MethodID = &method.ID
	}
	return order
}

func insertOrder(tx *db.Tx, order Order, user account.User) (Order, error) {
	pending, err := db.Count[Order](tx.Where("user_id = ? AND status = ?", user.ID, Pending))
	if err != nil {
		return Order{}, err
	}
	if pending >= maxPendingOrders {
		return Order{}, fault.Conflict("You have %d unpaid orders. Pay or cancel one first.", pending)
	}
	order.Amount, err = order.Currency.Convert(order.Dollars, order.Rate)
	if err != nil {
		return Order{}, err
	}
	order.UserID = &user.ID
	order.Username = user.Username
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
	if order.IsTopUp() {
		payment.Goods = "Balance top-up"
	}
	return service.Open(ctx, s.network(), settings, payment)
}

func (s *Store) setWhilePending(ctx context.Context, id int64, column, value string) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		return tx.Model(&Order{}).Where("id = ? AND status = ?", id, Pending).Update(column, value).Error
	})
}
