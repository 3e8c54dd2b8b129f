package importer

import (
	"cmp"
	"maps"
	"strings"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/internal/table"
)

// eachRow applies a table. The first bad row stops the import, and is named.
// Rows with the same key must agree: an exact repeat is skipped, and anything else is ambiguous.
func (r *run) eachRow(source table.Table, count *Count, keyOf func(table.Row) string, apply func(row table.Row) error) error {
	if len(source.Ignored) > 0 {
		r.note(phrase.New("Header"), "These columns are not known, and were left out: %s.", strings.Join(source.Ignored, ", "))
	}
	if source.Guessed != "" {
		r.note(phrase.New("File"), "It is not UTF-8, and was read as %s. If it is in another encoding, save it as UTF-8 first.", source.Guessed)
	}
	if source.TotalRow != 0 {
		r.skip(count, phrase.New("Row %d", source.TotalRow), "It is a row of totals.")
	}
	r.total = len(source.Rows)
	seen := map[string]table.Row{}
	for _, row := range source.Rows {
		var err error
		if first, repeated := seen[keyOf(row)]; !repeated {
			seen[keyOf(row)], err = row, apply(row)
		} else if maps.EqualFunc(first.Cells, row.Cells, strings.EqualFold) {
			r.skip(count, rowName(row), "It repeats row %d.", first.Number)
		} else {
			err = fault.Invalid("", "Row %d is about the same thing, with other values.", first.Number)
		}
		if refusal := fault.From(err); refusal != nil && refusal.Field != "" {
			return fault.Invalid("", "Row %d, %s: %s", row.Number, strings.TrimSuffix(refusal.Field, "_usd_micros"), refusal.Message)
		} else if refusal != nil {
			return fault.Invalid("", "Row %d: %s", row.Number, refusal.Message)
		} else if err != nil {
			return err
		}
		r.step()
	}
	return nil
}

func rowName(row table.Row) phrase.Message { return phrase.New("Row %d", row.Number) }

// cellOf gives a cell, or nil if it is empty.
func cellOf(row table.Row, name string) *string {
	if cell, filled := row.Cells[name]; filled {
		return &cell
	}
	return nil
}

// dollarsOf reads a cell, or gives nil if it is empty. It keeps the first failure.
func dollarsOf(row table.Row, name string, failure *error) *money.Micros {
	cell := cellOf(row, name)
	if cell == nil {
		return nil
	}
	amount, err := money.Parse(name, *cell)
	*failure = cmp.Or(*failure, err)
	return &amount
}
