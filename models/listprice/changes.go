package listprice

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"

	"gorm.io/gorm"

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

// Review is the list in use, and the adopted prices whose list price has moved, by pattern.
type Review struct {
	Date     string   `json:"date"`
	Imported bool     `json:"imported"`
	Changes  []Change `json:"changes"`
}

// Review changes nothing.
func (s *Store) Review(ctx context.Context) (Review, error) {
	catalogue, err := s.Catalogue(ctx)
	if err != nil {
		return Review{}, err
	}
	changes, err := catalogue.changes(s.db.Read(ctx))
	return Review{Date: catalogue.Date, Imported: catalogue.Imported, Changes: changes}, err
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
