package billing

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/account"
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
		if err == nil && quote.Plan.Price == 0 {
			err = fault.Invalid("method", "This plan is free, so there is nothing to pay.")
		}
		return Order{PlanID: quote.Plan.ID, PlanName: quote.Plan.Name, TeamID: purchase.TeamID, Dollars: quote.Plan.Price}, err
	})
}

func (s *Store) place(ctx context.Context, user account.User, checkout Checkout, goods func(tx *db.Tx) (Order, error)) (Order, error) {
	offered, err := s.Offered(ctx)
	if err != nil {
		return Order{}, err
	}
	chosen := slices.IndexFunc(offered, func(method Method) bool { return method.ID == checkout.MethodID })
	if chosen < 0 {
		return Order{}, fault.Invalid("method", "This payment method is not offered.")
	}
	method := offered[chosen]
	order, err := db.Make(ctx, s.db, func(tx *db.Tx) (Order, error) {
		order, err := goods(tx)
		if err != nil {
			return order, err
		}
		return order, insertOrder(tx, &order, user, method)
	})
	if err != nil || (method.Kind != Stripe && method.Kind != EPay) {
		return order, err
	}
	return s.openAtGateway(context.WithoutCancel(ctx), order, method, checkout.BaseURL)
}

func insertOrder(tx *db.Tx, order *Order, user account.User, method Method) (err error) {
	pending, err := db.Count[Order](tx.Where("user_id = ? AND status = ?", user.ID, Pending))
	if err != nil {
		return err
	}
	if pending >= maxPendingOrders {
		return fault.Conflict("You have %d unpaid orders. Pay or cancel one first.", pending)
	}
	if order.Amount, err = method.Currency.convert(order.Dollars, method.Rate); err != nil {
		return err
	}
	order.Number, order.UserID, order.Username = tx.Now.Format("20060102")+rand.Text()[:12], &user.ID, user.Username
	order.MethodName, order.MethodKind, order.Currency, order.Rate = method.Name, method.Kind, method.Currency, method.Rate
	order.Status, order.CreatedAt = Pending, tx.Now
	if method.Kind != Test {
		order.MethodID = &method.ID
	}
	return tx.Create(order).Error
}

// openAtGateway runs after the order is stored, so that no notice can come before its order.
func (s *Store) openAtGateway(ctx context.Context, order Order, method Method, baseURL string) (Order, error) {
	key, err := s.needs.Box.Open(method.Secret)
	returnURL := fmt.Sprintf("%s/pay/%d", baseURL, order.ID)
	if err == nil && method.Kind == Stripe {
		order.CheckoutURL, err = s.openStripeSession(ctx, order, method, key, returnURL)
	} else if err == nil {
		order.CheckoutURL = ePayLink(order, method, key, baseURL+method.NoticePath(), returnURL)
	}
	storeErr := s.db.Write(ctx, func(tx *db.Tx) error {
		unpaid := tx.Model(&Order{}).Where("id = ? AND status = ?", order.ID, Pending)
		if err != nil {
			return unpaid.Update("status", Cancelled).Error
		}
		return unpaid.Update("checkout_url", order.CheckoutURL).Error
	})
	return order, errors.Join(err, storeErr)
}

// NoticePath is where the method's gateway sends its notices.
func (m Method) NoticePath() string { return fmt.Sprintf("/api/pay/%s/%d", m.Kind, m.ID) }
