package listprice

import (
	"github.com/stile-console/stile/internal/wildcard"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/price"
)

// book is the catalogue and the prices as a transaction found them.
type book struct {
	tx        *db.Tx
	catalogue *Catalogue
	table     price.Table
	adopted   map[int64]adoption
}

func openBook(tx *db.Tx) (book, error) {
	catalogue, err := lockCatalogue(tx)
	if err != nil {
		return book{}, err
	}
	table, err := price.ReadTable(tx.DB)
	if err != nil {
		return book{}, err
	}
	adopted, err := adoptions(tx.DB)
	return book{tx: tx, catalogue: catalogue, table: table, adopted: adopted}, err
}

// withoutSetByHand keeps the models that have no price, or one of their own that is still as it was adopted.
func (b book) withoutSetByHand(items []Offered) (rest []Offered, setByHand []string) {
	setByHand = []string{}
	for _, item := range items {
		stored, priced := b.table.Match(item.Model)
		from, isAdopted := b.adopted[stored.ID]
		if !priced || (isAdopted && stored.Pattern == item.Model && stored.Equal(from.Rates)) {
			rest = append(rest, item)
		} else {
			setByHand = append(setByHand, item.Model)
		}
	}
	return rest, setByHand
}

func (b book) adoptAll(items []Offered, percent int64) ([]price.Price, error) {
	prices := []price.Price{}
	for _, item := range items {
		adopted, err := b.adopt(item, percent)
		if err != nil {
			return nil, err
		}
		prices = append(prices, adopted)
	}
	return prices, nil
}

func (b book) adopt(item Offered, percent int64) (price.Price, error) {
	rates := item.Entry.Rates.Times(percent)
	saved, err := b.put(item.Model, rates)
	if err != nil {
		return saved, err
	}
	from := adoption{PriceID: saved.ID, Model: item.Listed, Entry: item.Entry.Name, Percent: percent, Rates: rates}
	if old := b.adopted[saved.ID]; old.Model == from.Model && old.Percent == percent && old.Rates.Equal(rates) {
		return saved, nil
	}
	if err := from.store(b.tx); err != nil {
		return saved, err
	}
	return saved, audit.Record(b.tx, "price.adopt", saved.ID, nil, from)
}

// put gives a model a price of its own, which outranks any pattern that it had.
func (b book) put(model string, rates price.Rates) (price.Price, error) {
	stored, priced := b.table.Match(model)
	if priced && stored.Pattern == model {
		if stored.Equal(rates) {
			return stored, nil
		}
		return overwrite(b.tx, stored, rates)
	}
	input := price.InputOf(rates)
	input.Pattern = &model
	input.Priority = &stored.Priority
	if priced && wildcard.Literal(stored.Pattern) >= wildcard.Literal(model) {
		input.Priority = new(stored.Priority + 1)
	}
	return price.Insert(b.tx, input)
}

func (b book) forgetNewIDs(prices []price.Price) {
	for i, one := range prices {
		if stored, _ := b.table.Match(one.Pattern); stored.ID != one.ID {
			prices[i].ID = 0
		}
	}
}
