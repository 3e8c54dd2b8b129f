package listprice

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/price"
)

// Change is what today's catalogue would do to a price that came from an earlier one.
type Change struct {
	Price   price.Price `json:"price"`
	Entry   Entry       `json:"entry"`
	Percent int64       `json:"percent"`
	Rates   price.Rates `json:"new_rates"`
	// ByHand marks a price that root has edited, or kept against a list, since it was adopted.
	ByHand bool `json:"by_hand"`
	// Stamp stands for all of the above, so that only what was shown can be applied.
	Stamp string `json:"stamp"`

	model string
}

// Changes lists the adopted prices whose list price has moved, by pattern.
func (s *Store) Changes(ctx context.Context) ([]Change, error) {
	catalogue, err := s.Catalogue(ctx)
	if err != nil {
		return nil, err
	}
	return catalogue.changes(s.db.Read(ctx))
}

func (c *Catalogue) changes(query *gorm.DB) ([]Change, error) {
	adopted, err := adoptions(query)
	if err != nil {
		return nil, err
	}
	prices, err := db.All[price.Price](query.Where("id IN (SELECT price_id FROM price_adoptions)").Order("pattern, id"))
	if err != nil {
		return nil, err
	}
	changes := []Change{}
	for _, stored := range prices {
		from, isAdopted := adopted[stored.ID]
		entry, listed := c.Find(from.Model)
		rates := entry.Rates.Times(from.Percent)
		if !isAdopted || !listed || rates.Equal(from.Rates) || rates.Equal(stored.Rates) {
			continue
		}
		change := Change{Price: stored, Entry: entry, Percent: from.Percent, Rates: rates, model: from.Model}
		change.ByHand = !stored.Equal(from.Rates)
		change.Stamp = stampOf(change)
		changes = append(changes, change)
	}
	return changes, nil
}

func stampOf[T Change | []Offered](shown T) string {
	text, _ := json.Marshal(shown) // Names and whole numbers always have a JSON form.
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:12])
}

// Apply makes the changes with these stamps, or none if one is no longer what was shown.
func (s *Store) Apply(ctx context.Context, stamps []string) ([]price.Price, error) {
	return s.settle(ctx, stamps, func(tx *db.Tx, change Change) (price.Price, error) {
		return overwrite(tx, change.Price, change.Rates)
	})
}

// Decline keeps the prices as they are. They are listed again when their list price next moves.
func (s *Store) Decline(ctx context.Context, stamps []string) ([]price.Price, error) {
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
			from := adoption{settled.ID, change.model, change.Entry.Name, change.Percent, change.Rates}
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
