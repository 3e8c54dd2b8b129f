package audit

import "github.com/stile-console/stile/models/db"

// Edit locks the row with an id, lets change alter it, stores it and records both sides.
// The row is copied shallowly, so change must replace a slice or a map and not write into it.
func Edit[T any](tx *db.Tx, action string, id int64, change func(row *T) error) (T, error) {
	before, err := db.ByID[T](tx.Locked(), id)
	if err != nil {
		return before, err
	}
	row := before
	if err := change(&row); err != nil {
		return row, err
	}
	if err := tx.Store(&row); err != nil {
		return row, err
	}
	return row, Record(tx, action, id, before, row)
}

// Delete deletes the row with an id, and records what it was.
func Delete[T any](tx *db.Tx, action string, id int64) (T, error) {
	row, err := db.ByID[T](tx.Locked(), id)
	if err != nil {
		return row, err
	}
	if err := tx.Delete(&row).Error; err != nil {
		return row, err
	}
	return row, Record(tx, action, id, row, nil)
}
