package usage

import (
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
)

const maxNoteLength = 500

// Kind says why a balance changed.
type Kind string

// The kinds of balance change. Only the ledger writes KindCalls.
const (
	KindAdjustment Kind = "adjustment"
	KindTopUp      Kind = "topup"
	KindCode       Kind = "code"
	KindPurchase   Kind = "purchase"
	KindRefund     Kind = "refund"
	KindImport     Kind = "import"
	KindCalls      Kind = "calls"
)

// BalanceChange asks for a change to a balance. The user sees the note in their statement.
type BalanceChange struct {
	UserID int64
	Amount money.Micros
	Kind   Kind
	Note   string
}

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

// totals is a user's row of running totals.
type totals struct {
	UserID          int64 `gorm:"primaryKey;autoIncrement:false"`
	Balance         money.Micros
	Spent           money.Micros
	PlanSpent       money.Micros
	Reserved        money.Micros
	PlanReserved    money.Micros
	BalanceReserved money.Micros
	OpenCalls       int64
	// LastSecond is the second of the newest mark.
	LastSecond int64
	// LastEntry is the number of the newest entry. CallsEntryDay is its day if calls may still be added to it, else 0.
	LastEntry     int64
	CallsEntryDay int64
}

func (totals) TableName() string { return "usage_accounts" }

// Credit adds a signed amount to a balance, together with its entry, and gives the new balance.
func Credit(tx *db.Tx, change BalanceChange) (money.Micros, error) {
	account, err := lockTotals(tx, change.UserID)
	if err != nil {
		return 0, err
	}
	return post(tx, account, change)
}

// Debit takes a positive amount from a balance, unless the balance less its open reservations does not cover it.
func Debit(tx *db.Tx, change BalanceChange) (money.Micros, error) {
	if err := money.Between("usd_micros", change.Amount, 0, money.Max); err != nil {
		return 0, err
	}
	account, err := lockTotals(tx, change.UserID)
	if err != nil {
		return 0, err
	}
	if free := account.Balance - account.BalanceReserved; change.Amount > 0 && free < change.Amount {
		return 0, fault.New(fault.CodePaymentRequired, "This costs %s, and only %s of the balance is free.", change.Amount, max(free, 0))
	}
	change.Amount = -change.Amount
	return post(tx, account, change)
}

func lockTotals(tx *db.Tx, userID int64) (totals, error) {
	if _, err := db.ByID[struct{ ID int64 }](tx.Table("users").Select("id"), userID); err != nil {
		return totals{}, err
	}
	if err := tx.Upsert(&totals{UserID: userID}, "user_id"); err != nil {
		return totals{}, err
	}
	return db.One[totals](tx.Locked().Where("user_id = ?", userID))
}

func post(tx *db.Tx, account totals, change BalanceChange) (money.Micros, error) {
	if change.Amount == 0 {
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
	account.CallsEntryDay = 0
	entry := Entry{
		UserID: account.UserID, Number: account.LastEntry, Kind: change.Kind, Amount: change.Amount,
		Balance: account.Balance, Note: check.Clip(change.Note, maxNoteLength), UpdatedAt: InstantOf(tx.Now),
	}
	if err := tx.Create(&entry).Error; err != nil {
		return 0, err
	}
	return account.Balance, tx.Store(&account)
}
