package ledger

import (
	"context"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
)

const maxNoteLength = 500

// Kind says why a balance changed.
type Kind string

// The kinds of balance change. Only the writer makes KindCalls.
const (
	KindAdjustment Kind = "adjustment"
	KindTopUp      Kind = "topup"
	KindCode       Kind = "code"
	KindPurchase   Kind = "purchase"
	KindRefund     Kind = "refund"
	// KindReversal follows a payment that was refunded or disputed, or the return of a disputed one.
	KindReversal Kind = "reversal"
	KindImport   Kind = "import"
	KindCalls    Kind = "calls"
)

// Entry is one line of a statement. Calls in a row on one UTC day share a line.
type Entry struct {
	ID     int64
	UserID int64
	// Number counts a user's entries from 1.
	Number    int64
	Kind      Kind
	Amount    money.Micros
	Balance   money.Micros
	Note      string
	UpdatedAt Instant `gorm:"autoUpdateTime:false"`
}

// TableName names the table for GORM.
func (Entry) TableName() string { return "balance_entries" }

// Statement reads a page of the changes to a user's balance.
func (l *Ledger) Statement(ctx context.Context, userID int64, paging db.Paging) (db.Page[Entry], error) {
	return db.List(l.db.Read(ctx).Where("user_id = ?", userID), paging, func(entry Entry) int64 { return entry.ID })
}

// post changes a locked balance and writes the entry that says why.
func post(tx *db.Tx, account totals, change BalanceChange) (money.Micros, error) {
	// A reversal that only shortens a term still gets its line.
	if change.Amount == 0 && change.Kind != KindReversal {
		return account.Balance, nil
	}
	if err := money.Between("usd_micros", change.Amount, -money.Max, money.Max); err != nil {
		return 0, err
	}
	account.Balance += change.Amount
	if account.Balance > money.Max || account.Balance < -money.Max {
		return 0, fault.Invalid("usd_micros", "A balance cannot go beyond %s.", money.Max)
	}
	account.LastEntry++
	account.CallsEntryDay = noCallsEntry
	entry := Entry{
		UserID: account.UserID, Number: account.LastEntry, Kind: change.Kind, Amount: change.Amount,
		Balance: account.Balance, Note: check.Clip(change.Note, maxNoteLength), UpdatedAt: InstantOf(tx.Now),
	}
	if err := tx.Create(&entry).Error; err != nil {
		return 0, err
	}
	return account.Balance, tx.Store(&account)
}
