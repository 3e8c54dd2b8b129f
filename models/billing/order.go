package billing

import (
	"context"
	"strings"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/plan"
)

// Status is how far an order has come.
type Status string

// The statuses. Money that arrives makes any of them paid.
const (
	Pending   Status = "pending"
	Paid      Status = "paid"
	Rejected  Status = "rejected"
	Cancelled Status = "cancelled"
	Expired   Status = "expired"
)

// Statuses lists them.
var Statuses = []Status{Pending, Paid, Rejected, Cancelled, Expired}

// Order is one payment that a user set out to make.
type Order struct {
	ID int64 `json:"id"`
	// Number is the order's name at the gateway.
	Number     string `json:"number"`
	UserID     *int64 `json:"user_id"`
	Username   string `json:"username"`
	MethodID   *int64 `json:"method_id"`
	MethodName string `json:"method_name"`
	MethodKind Kind   `json:"method_kind"`
	// A top-up has no plan. TeamID is NoTeam unless the plan is for a team.
	PlanID   int64  `json:"plan_id"`
	PlanName string `json:"plan_name"`
	TeamID   int64  `json:"team_id"`
	TermDays int    `json:"term_days"`
	// ReplacesID is the subscription that the buyer agreed to end or restart, if any, and ReplacesUntil its end then.
	ReplacesID    int64          `json:"replaces_subscription_id"`
	ReplacesUntil *time.Time     `json:"-"`
	Dollars       money.Micros   `json:"usd_micros" gorm:"column:usd_micros"`
	Currency      money.Currency `json:"currency"`
	Rate          money.Micros   `json:"rate_micros" gorm:"column:rate_micros"`
	// Amount is what is to be paid, in millionths of the currency.
	Amount money.Micros `json:"amount_micros" gorm:"column:amount_micros"`
	// Refunded and Disputed have gone back through the payment service, and are in the currency too.
	Refunded    money.Micros `json:"refunded_micros" gorm:"column:refunded_micros"`
	Disputed    money.Micros `json:"disputed_micros" gorm:"column:disputed_micros"`
	Status      Status       `json:"status"`
	Flag        Flag         `json:"flag"`
	Reference   string       `json:"reference"`
	PaymentID   string       `json:"-"`
	CheckoutURL string       `json:"-"`
	CreatedAt   time.Time    `json:"created_at"`
	PaidAt      *time.Time   `json:"paid_at"`
}

// Price gives the amount with its currency.
func (o Order) Price() string { return o.InCurrency(o.Amount) }

// InCurrency writes an amount of the order's currency.
func (o Order) InCurrency(amount money.Micros) string {
	return amount.Decimal() + " " + string(o.Currency)
}

// LinkIsDead reports an unpaid order whose gateway will no longer take its payment, whether or not it has said so.
func (o Order) LinkIsDead(now time.Time) bool {
	service, found := gatewayOf(o.MethodKind)
	if o.Status != Pending || !found || o.CheckoutURL == "" {
		return o.Status == Expired
	}
	life := service.Info().LinkLife
	return life > 0 && !now.Before(o.CreatedAt.Add(life))
}

// IsTopUp reports an order for dollars on the balance.
func (o Order) IsTopUp() bool { return o.PlanID == 0 }

// MadeByNotice reports an order that nobody placed: a second payment, or one for an unknown order.
func (o Order) MadeByNotice() bool { return o.Username == "" || strings.Contains(o.Number, "-") }

func (o Order) purchase() Purchase {
	purchase := Purchase{PlanID: o.PlanID, TeamID: o.TeamID}
	check.Assign(&purchase.Buyer.ID, o.UserID)
	return purchase
}

func (o Order) payment() plan.Payment {
	return plan.Payment{PayerID: o.purchase().Buyer.ID, Amount: o.Dollars, OrderID: o.ID}
}

// OrderFilter narrows a list of orders. Empty fields match all.
type OrderFilter struct {
	Search  string
	UserID  int64
	Status  Status
	Flagged bool
}

// Orders reads a page of orders.
func (s *Store) Orders(ctx context.Context, filter OrderFilter, paging db.Paging) (db.Page[Order], error) {
	query := db.Search(s.db.Read(ctx), filter.Search, "number", "username", "method_name", "plan_name", "reference")
	query = db.Filter(db.Filter(query, "user_id", filter.UserID), "status", filter.Status)
	if filter.Flagged {
		query = query.Where("flag <> ''")
	}
	return db.List(query, paging, func(order Order) int64 { return order.ID })
}

// OrderOf reads one of a user's orders.
func (s *Store) OrderOf(ctx context.Context, userID, id int64) (Order, error) {
	return db.ByID[Order](s.db.Read(ctx).Where("user_id = ?", userID), id)
}

// CountPending counts the orders that wait for money.
func (s *Store) CountPending(ctx context.Context) (int64, error) {
	return db.Count[Order](s.db.Read(ctx).Where("status = ?", Pending))
}

// CountAwaitingRoot counts the manual orders that wait for approval, and the flagged ones.
func (s *Store) CountAwaitingRoot(ctx context.Context) (int64, error) {
	return db.Count[Order](s.db.Read(ctx).Where("(status = ? AND method_kind = ?) OR flag > ''", Pending, Manual))
}
