package billing

import (
	"context"
	"errors"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
)

// Approve fulfils a pending order on root's word.
func (s *Store) Approve(ctx context.Context, id int64) error {
	return s.settle(ctx, id, anyOrder, func(tx *db.Tx, order Order) error { return s.fulfil(tx, order, "") })
}

// Reject closes a pending order on root's word.
func (s *Store) Reject(ctx context.Context, id int64) error {
	return s.settle(ctx, id, anyOrder, closeAs(Rejected, "order.reject"))
}

// Cancel closes one of a user's pending orders.
func (s *Store) Cancel(ctx context.Context, userID, id int64) error {
	return s.settle(ctx, id, ownedBy(userID), closeAs(Cancelled, "order.cancel"))
}

// PayTest pays one of a user's orders of the test method, in test mode.
func (s *Store) PayTest(ctx context.Context, userID, id int64) error {
	return s.settle(ctx, id, ownedBy(userID), func(tx *db.Tx, order Order) error {
		if order.MethodKind != Test || !s.needs.InTestMode() {
			return fault.Conflict("Only an order of the test method can be paid this way, and only in test mode.")
		}
		return s.fulfil(tx, order, "")
	})
}

func anyOrder(query *gorm.DB) *gorm.DB { return query }

func ownedBy(userID int64) func(*gorm.DB) *gorm.DB {
	return func(query *gorm.DB) *gorm.DB { return query.Where("user_id = ?", userID) }
}

func closeAs(status Status, action string) func(tx *db.Tx, order Order) error {
	return func(tx *db.Tx, order Order) error {
		_, err := audit.Edit(tx, action, order.ID, func(order *Order) error {
			order.Status = status
			return nil
		})
		return err
	}
}

func (s *Store) settle(ctx context.Context, id int64, scope func(*gorm.DB) *gorm.DB, step func(tx *db.Tx, order Order) error) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		order, err := db.ByID[Order](scope(tx.Locked()), id)
		if err != nil {
			return err
		}
		if order.Status != Pending {
			return fault.Conflict("This order is no longer pending.")
		}
		return step(tx, order)
	})
}

// fulfil gives what a locked, unpaid order bought. What can no longer be given goes to the balance, and is flagged.
func (s *Store) fulfil(tx *db.Tx, order Order, reference string) error {
	_, err := audit.Edit(tx, "order.pay", order.ID, func(paid *Order) error {
		paid.Status = Paid
		paid.PaidAt = &tx.Now
		paid.Reference = reference
		switch {
		case order.UserID == nil:
			paid.Flag = UserDeleted
			return nil
		case order.Status == Rejected || order.Status == Cancelled:
			paid.Flag = PaidAfterClose
		case !order.isTopUp():
			if err := s.givePlan(tx, order); !errors.Is(err, errNotGiven) {
				return err
			}
			paid.Flag = PlanUnavailable
		}
		change := ledger.BalanceChange{
			UserID: *order.UserID, Amount: order.Dollars, Kind: ledger.KindTopUp, Note: order.Number,
		}
		_, err := ledger.Credit(tx, change)
		return err
	})
	return err
}

var errNotGiven = errors.New("the plan can no longer be given")

// givePlan fails with errNotGiven, and leaves nothing behind, if a rule refuses the plan now.
func (s *Store) givePlan(tx *db.Tx, order Order) error {
	const savepoint = "before_plan"
	if err := tx.Exec("SAVEPOINT " + savepoint).Error; err != nil {
		return err
	}
	err := s.sell(tx, order)
	if fault.From(err) == nil {
		return err
	}
	if err := tx.Exec("ROLLBACK TO SAVEPOINT " + savepoint).Error; err != nil {
		return err
	}
	return errNotGiven
}

func (s *Store) sell(tx *db.Tx, order Order) error {
	purchase := Purchase{Buyer: account.User{ID: *order.UserID}, PlanID: order.PlanID, TeamID: order.TeamID}
	if _, err := s.lockedQuote(tx, purchase); err != nil {
		return err
	}
	_, err := plan.Give(tx, purchase.assignment(order.Dollars))
	return err
}
