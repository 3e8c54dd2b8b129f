package ledger

import (
	"context"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
)

const (
	totalsColumns = "user_id,balance,spent,plan_spent,reserved,plan_reserved,balance_reserved," +
		"open_calls,last_second,last_entry,calls_entry_day"
	// neverCharged is the LastSecond of a user none of whose calls was charged.
	neverCharged = 0
	// noCallsEntry is the CallsEntryDay of a user whose newest entry takes no more calls.
	noCallsEntry = 0
)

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
	// LastEntry is the number of the newest entry. CallsEntryDay is its day, while calls may still be added to it.
	LastEntry     int64
	CallsEntryDay int64
}

func (totals) TableName() string { return "usage_accounts" }

func (t totals) freeBalance() money.Micros { return t.Balance - t.BalanceReserved }

func lockTotals(tx *db.Tx, userID int64) (totals, error) {
	if err := account.Exists(tx.DB, userID); err != nil {
		return totals{}, err
	}
	if err := tx.Upsert(&totals{UserID: userID}, "user_id"); err != nil {
		return totals{}, err
	}
	return db.One[totals](tx.Locked().Where("user_id = ?", userID))
}

// HasCommitted reports whether any call was ever charged.
func (l *Ledger) HasCommitted(ctx context.Context) (bool, error) {
	return db.Exists[totals](l.db.Read(ctx).Where("last_second > ?", neverCharged))
}
