package price

import (
	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

// ReadTable reads the prices afresh, as a write must that depends on which one a model has.
func ReadTable(query *gorm.DB) (Table, error) {
	prices, err := db.All[Price](query)
	return newTable(prices), err
}
