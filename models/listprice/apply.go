package listprice

import (
	"context"
	"slices"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/price"
)

// Apply makes the changes with these stamps, or none if one is no longer what was shown.
func (s *Store) Apply(ctx context.Context, stamps []string) ([]price.Price, error) {
	return s.settle(ctx, stamps, func(tx *db.Tx, change Change) (price.Price, error) {
		return overwrite(tx, change.Price, change.Rates)
	})
}

// Keep leaves the prices as they are. They are listed again when their list price next moves.
func (s *Store) Keep(ctx context.Context, stamps []string) ([]price.Price, error) {
	return s.settle(ctx, stamps, func(tx *db.Tx, change Change) (price.Price, error) {
		return change.Price, audit.Record(tx, "price.keep", change.Price.ID, nil, change)
	})
}

func (s *Store) settle(
	ctx context.Context, stamps []string, decide func(*db.Tx, Change) (price.Price, error),
) ([]price.Price, error) {
	if len(stamps) == 0 {
		return nil, fault.Invalid("stamps", "Choose at least one price.")
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) ([]price.Price, error) {
		changes, err := chosenChanges(tx, stamps)
		if err != nil {
			return nil, err
		}
		var prices []price.Price
		for _, change := range changes {
			settled, err := decide(tx, change)
			if err != nil {
				return nil, err
			}
			from := adoption{
				PriceID: settled.ID, Model: change.model, Entry: change.Entry.Name,
				Percent: change.Percent, Rates: change.Rates,
			}
			if err := from.store(tx); err != nil {
				return nil, err
			}
			prices = append(prices, settled)
		}
		return prices, nil
	})
}

func chosenChanges(tx *db.Tx, stamps []string) ([]Change, error) {
	catalogue, err := lockCatalogue(tx)
	if err != nil {
		return nil, err
	}
	changes, err := catalogue.changes(tx.DB)
	if err != nil {
		return nil, err
	}
	stamps = slices.Compact(slices.Sorted(slices.Values(stamps)))
	changes = slices.DeleteFunc(changes, func(change Change) bool {
		_, chosen := slices.BinarySearch(stamps, change.Stamp)
		return !chosen
	})
	if len(changes) != len(stamps) {
		return nil, errStale()
	}
	return changes, nil
}
