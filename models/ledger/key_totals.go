package ledger

import (
	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
)

// KeyTotal is what has been done with one API key.
type KeyTotal struct {
	KeyID      int64 `gorm:"primaryKey;autoIncrement:false"`
	Spent      money.Micros
	LastUsedAt Instant
}

// TableName names the table for GORM.
func (KeyTotal) TableName() string { return "usage_key_totals" }

// KeyTotals reads the totals of a page of keys. A key that was never used is left out.
func KeyTotals(query *gorm.DB, keyIDs []int64) (map[int64]KeyTotal, error) {
	rows, err := db.All[KeyTotal](query.Where("key_id IN ?", keyIDs))
	byKey := make(map[int64]KeyTotal, len(rows))
	for _, row := range rows {
		byKey[row.KeyID] = row
	}
	return byKey, err
}
