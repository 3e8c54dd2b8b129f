package importer

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/price"
)

// priceBook is the prices as they stood before the import, by pattern.
type priceBook struct {
	*run
	count  *Count
	stored map[string][]price.Price
}

func (r *run) priceBook() (priceBook, error) {
	prices, err := db.All[price.Price](r.tx.Order("priority DESC, id"))
	book := priceBook{run: r, count: r.count("Prices"), stored: map[string][]price.Price{}}
	for _, one := range prices {
		book.stored[one.Pattern] = append(book.stored[one.Pattern], one)
	}
	return book, err
}

// put adds a price, or brings the one with its pattern (and its priority, if it names one) up to date.
func (b priceBook) put(pattern string, priority *int64, update func(stored price.Rates) price.Rates) error {
	stored := b.stored[pattern]
	index := slices.IndexFunc(stored, func(one price.Price) bool { return priority == nil || one.Priority == *priority })
	if index >= 0 {
		return b.change(stored[index], update(stored[index].Rates))
	}
	input := price.InputOf(update(price.Rates{}))
	input.Pattern = &pattern
	input.Priority = priority
	if _, err := price.Insert(b.tx, input); err != nil {
		return err
	}
	b.count.Added++
	return nil
}

func (b priceBook) change(stored price.Price, wanted price.Rates) error {
	changes := differences(stored.Rates, wanted)
	if changes == "" {
		b.count.Kept++
		return nil
	}
	if _, err := price.Edit(b.tx, stored.ID, price.InputOf(wanted)); err != nil {
		return err
	}
	b.count.Changed++
	b.noteFirst(priceName(stored.Pattern), "It changes: %s.", changes)
	return nil
}

// noteFirst puts a note about what is stored above those about the file, which may be hundreds.
func (r *run) noteFirst(item phrase.Message, why phrase.Text, args ...any) {
	r.report.Notes = slices.Insert(r.report.Notes, r.firstNotes, Note{Item: item, Why: phrase.New(why, args...)})
	r.firstNotes++
}

// differences writes "input $3.00 → $2.00" for each figure that differs. It is empty for rates that charge alike.
func differences(before, after price.Rates) string {
	old, wanted := figuresOf(before), figuresOf(after)
	either := maps.Clone(old)
	maps.Copy(either, wanted)
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(either)) {
		if old[name] != wanted[name] {
			parts = append(parts, fmt.Sprintf("%s %s → %s", name, cmp.Or(old[name], "–"), cmp.Or(wanted[name], "–")))
		}
	}
	return strings.Join(parts, ", ")
}

// figuresOf names the figures of rates as a table's columns do.
func figuresOf(rates price.Rates) map[string]string {
	figures := map[string]string{}
	addTokens(figures, rates, "")
	for _, tier := range rates.Tiers {
		within, _ := rates.At(tier.Above + 1)
		within = price.Rates{
			Input: within.Input, Output: within.Output,
			CacheRead: within.CacheRead, CacheWrite: within.CacheWrite, CacheWrite1h: within.CacheWrite1h,
		}
		addTokens(figures, within, fmt.Sprintf(" >%d", tier.Above))
	}
	for name, percent := range rates.ServicePercent {
		figures[name] = fmt.Sprintf("%d%%", percent)
	}
	if rates.UnitRate != nil {
		figures[unitColumn(rates.Unit)] = rates.UnitRate.String()
	}
	return figures
}

func addTokens(figures map[string]string, rates price.Rates, suffix string) {
	figures[string(price.KindInput)+suffix] = rates.Input.String()
	figures[string(price.KindOutput)+suffix] = rates.Output.String()
	for _, optional := range rates.Optional() {
		rate := *optional.Rate
		isPlain := optional.Kind == price.KindCacheRead || optional.Kind == price.KindCacheWrite
		if rate != nil && (!isPlain || *rate != rates.Input) {
			figures[string(optional.Kind)+suffix] = rate.String()
		}
	}
}
