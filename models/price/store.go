package price

import (
	"cmp"
	"context"

	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

const topic db.Topic = "prices"

// Store holds the prices.
type Store struct {
	db    *db.DB
	table *db.Snapshot[Table]
}

// NewStore makes the store.
func NewStore(d *db.DB) *Store {
	return &Store{db: d, table: db.NewSnapshot(d, func(ctx context.Context) (Table, error) {
		return ReadTable(d.Read(ctx))
	}, topic)}
}

// Table gives the current prices with no query.
func (s *Store) Table(ctx context.Context) (Table, error) { return s.table.Get(ctx) }

// Get reads a price.
func (s *Store) Get(ctx context.Context, id int64) (Price, error) {
	return db.ByID[Price](s.db.Read(ctx), id)
}

// List reads a page of prices.
func (s *Store) List(ctx context.Context, search string, paging db.Paging) (db.Page[Price], error) {
	return db.List(db.Search(s.db.Read(ctx), search, "pattern"), paging, func(price Price) int64 { return price.ID })
}

// Draft gives the rates that saving an input would give a price, or a new one for the id 0.
func (s *Store) Draft(ctx context.Context, id int64, input Input) (Rates, error) {
	if id == 0 {
		return input.Rates()
	}
	stored, err := s.Get(ctx, id)
	if err != nil {
		return Rates{}, err
	}
	err = input.applyRates(&stored.Rates)
	return stored.Rates, err
}

// Create adds a price.
func (s *Store) Create(ctx context.Context, input Input) (Price, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Price, error) { return Insert(tx, input) })
}

// Insert adds a price in the caller's transaction.
func Insert(tx *db.Tx, input Input) (Price, error) {
	price, err := input.fresh()
	if err != nil {
		return price, err
	}
	if err := tx.Create(&price).Error; err != nil {
		return price, err
	}
	tx.Touch(topic)
	return price, audit.Record(tx, "price.create", price.ID, nil, price)
}

// Update changes a price. Calls already made keep the rates they were charged at.
func (s *Store) Update(ctx context.Context, id int64, input Input) (Price, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Price, error) { return Edit(tx, id, input) })
}

// Edit changes a price in the caller's transaction.
func Edit(tx *db.Tx, id int64, input Input) (Price, error) {
	tx.Touch(topic)
	return audit.Edit(tx, "price.update", id, func(price *Price) error {
		return cmp.Or(db.NextVersion(&price.Version, input.Version), input.applyTo(price))
	})
}

// Delete removes a price.
func (s *Store) Delete(ctx context.Context, id int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		tx.Touch(topic)
		_, err := audit.Delete[Price](tx, "price.delete", id)
		return err
	})
}
