package ledger

import (
	"context"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// BalanceChange asks for a change to a balance. The user sees the note in their statement.
type BalanceChange struct {
	UserID int64
	Amount money.Micros
	Kind   Kind
	Note   string
}

// Balance gives a user's balance.
func (l *Ledger) Balance(ctx context.Context, userID int64) (money.Micros, error) {
	balances, err := l.Balances(ctx, []int64{userID})
	return balances[userID], err
}

// Balances gives the balances of a page of users in one query. A user who is left out has none.
func (l *Ledger) Balances(ctx context.Context, userIDs []int64) (map[int64]money.Micros, error) {
	accounts, err := db.All[totals](l.db.Read(ctx).Where("user_id IN ?", userIDs))
	if err != nil {
		return nil, err
	}
	balances := make(map[int64]money.Micros, len(accounts))
	for _, account := range accounts {
		balances[account.UserID] = account.Balance
	}
	return balances, nil
}

// FreeBalance gives what Debit could take now.
func FreeBalance(query *gorm.DB, userID int64) (money.Micros, error) {
	var account totals
	err := query.Where("user_id = ?", userID).Find(&account).Error
	return max(account.freeBalance(), 0), err
}

// Credit adds a signed amount to a balance, together with its entry, and gives the new balance.
func Credit(tx *db.Tx, change BalanceChange) (money.Micros, error) {
	account, err := lockTotals(tx, change.UserID)
	if err != nil {
		return 0, err
	}
	return post(tx, account, change)
}

// Debit takes a positive amount from a balance, unless the balance less its holds does not cover it.
func Debit(tx *db.Tx, change BalanceChange) (money.Micros, error) {
	if err := money.Between("usd_micros", change.Amount, 0, money.Max); err != nil {
		return 0, err
	}
	account, err := lockTotals(tx, change.UserID)
	if err != nil {
		return 0, err
	}
	if free := max(account.freeBalance(), 0); free < change.Amount {
		return 0, fault.New(fault.CodePaymentRequired,
			"This costs %s, and only %s of the balance is free.", change.Amount, free)
	}
	change.Amount = -change.Amount
	return post(tx, account, change)
}

// Adjustment is root's signed change to a balance.
type Adjustment struct {
	Amount money.Micros `json:"usd_micros"`
	Reason string       `json:"reason"`
}

type auditedBalance struct {
	Balance money.Micros `json:"balance_usd_micros"`
	Reason  string       `json:"reason,omitempty"`
}

// Adjust changes a balance, and gives the new one.
func (l *Ledger) Adjust(ctx context.Context, userID int64, adjustment Adjustment) (money.Micros, error) {
	if adjustment.Amount == 0 {
		return 0, fault.Invalid("usd_micros", "Enter an amount other than zero. A negative one lowers the balance.")
	}
	if err := check.Name("reason", &adjustment.Reason, maxNoteLength); err != nil {
		return 0, err
	}
	change := BalanceChange{UserID: userID, Amount: adjustment.Amount, Kind: KindAdjustment, Note: adjustment.Reason}
	return db.Make(ctx, l.db, func(tx *db.Tx) (money.Micros, error) {
		balance, err := Credit(tx, change)
		if err != nil {
			return 0, err
		}
		before := auditedBalance{Balance: balance - change.Amount}
		after := auditedBalance{Balance: balance, Reason: change.Note}
		return balance, audit.Record(tx, "user.adjust_balance", userID, before, after)
	})
}
