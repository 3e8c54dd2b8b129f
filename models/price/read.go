package price

import "github.com/stile-console/stile/models/db"

// ReadTable gives the prices as a transaction sees them, for a write that depends on which one a model has.
func ReadTable(tx *db.Tx) (Table, error) {
	prices, err := db.All[Price](tx.DB)
	return newTable(prices), err
}
