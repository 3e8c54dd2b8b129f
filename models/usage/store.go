package usage

import (
	"context"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// Rules are what the books need from other areas.
type Rules struct {
	Plans    PlanSource
	SelfMode bool
	// MaxCalls limits each user's running calls; 0 is no limit.
	MaxCalls func(ctx context.Context) int
}

// Store reads the books, and changes balances. Calls go through the Ledger.
type Store struct {
	db    *db.DB
	rules Rules
}

// NewStore makes the store.
func NewStore(d *db.DB, rules Rules) *Store { return &Store{db: d, rules: rules} }

// Balance gives a user's balance.
func (s *Store) Balance(ctx context.Context, userID int64) (money.Micros, error) {
	balances, err := s.Balances(ctx, []int64{userID})
	return balances[userID], err
}

// Balances gives the balances of a page of users in one query. A user who is left out has none.
func (s *Store) Balances(ctx context.Context, userIDs []int64) (map[int64]money.Micros, error) {
	accounts, err := db.All[totals](s.db.Read(ctx).Where("user_id IN ?", userIDs))
	balances := make(map[int64]money.Micros, len(accounts))
	for _, account := range accounts {
		balances[account.UserID] = account.Balance
	}
	return balances, err
}

// Statement reads a page of the changes to a user's balance.
func (s *Store) Statement(ctx context.Context, userID int64, paging db.Paging) (db.Page[Entry], error) {
	return db.List(s.db.Read(ctx).Where("user_id = ?", userID), paging, func(entry Entry) int64 { return entry.ID })
}

// Adjustment is root's signed change to a balance.
type Adjustment struct {
	Amount money.Micros `json:"usd_micros"`
	Reason string       `json:"reason"`
}

// Adjust changes a balance, and gives the new one.
func (s *Store) Adjust(ctx context.Context, userID int64, change Adjustment) (money.Micros, error) {
	if change.Amount == 0 {
		return 0, fault.Invalid("usd_micros", "Enter an amount other than zero. A negative one lowers the balance.")
	}
	if err := check.Name("reason", &change.Reason, maxNoteLength); err != nil {
		return 0, err
	}
	type side struct {
		Balance money.Micros `json:"balance_usd_micros"`
		Reason  string       `json:"reason,omitempty"`
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (money.Micros, error) {
		balance, err := Credit(tx, BalanceChange{UserID: userID, Amount: change.Amount, Kind: KindAdjustment, Note: change.Reason})
		if err != nil {
			return 0, err
		}
		return balance, audit.Record(tx, "user.adjust_balance", userID, side{Balance: balance - change.Amount}, side{balance, change.Reason})
	})
}

// HasCommitted reports whether any call was ever charged.
func (s *Store) HasCommitted(ctx context.Context) (bool, error) {
	accounts, err := db.All[totals](s.db.Read(ctx).Where("last_second > 0").Limit(1))
	return len(accounts) > 0, err
}
