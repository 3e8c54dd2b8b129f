package billing

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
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

// Flag says why a paid order needs root's eye.
type Flag string

// The flags.
const (
	PlanUnavailable Flag = "plan_unavailable"
	PaidAfterClose  Flag = "paid_after_close"
	UserDeleted     Flag = "user_deleted"
)

// gatewayPatience is how long an order waits for a gateway. Stripe repeats a delivery for three days.
const gatewayPatience = 4 * 24 * time.Hour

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
	PlanID   int64          `json:"plan_id"`
	PlanName string         `json:"plan_name"`
	TeamID   int64          `json:"team_id"`
	Dollars  money.Micros   `json:"usd_micros" gorm:"column:usd_micros"`
	Currency money.Currency `json:"currency"`
	Rate     money.Micros   `json:"rate_micros" gorm:"column:rate_micros"`
	// Amount is what is to be paid, in millionths of the currency.
	Amount      money.Micros `json:"amount_micros" gorm:"column:amount_micros"`
	Status      Status       `json:"status"`
	Flag        Flag         `json:"flag"`
	Reference   string       `json:"reference"`
	CheckoutURL string       `json:"-"`
	CreatedAt   time.Time    `json:"created_at"`
	PaidAt      *time.Time   `json:"paid_at"`
}

// Price gives the amount with its currency.
func (o Order) Price() string { return o.Amount.Decimal() + " " + string(o.Currency) }

func (o Order) isTopUp() bool { return o.PlanID == 0 }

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

// CountAwaitingApproval counts the manual orders that wait for root.
func (s *Store) CountAwaitingApproval(ctx context.Context) (int64, error) {
	return db.Count[Order](s.db.Read(ctx).Where("status = ? AND method_kind = ?", Pending, Manual))
}

// ExpireOrders stops waiting for abandoned payments. One that arrives after all is still fulfilled.
func (s *Store) ExpireOrders(ctx context.Context) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		atGateway := tx.Model(&Order{}).Where("status = ? AND method_kind <> ?", Pending, Manual)
		return atGateway.Where("created_at < ?", tx.Now.Add(-gatewayPatience)).Update("status", Expired).Error
	})
}
