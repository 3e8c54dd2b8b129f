package importer

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/table"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/price"
)

var priceColumns = []table.Column{
	{Name: "pattern", Required: true, Also: []string{"model", "模型"}},
	{Name: "input", Kind: table.Number, Required: true, Also: []string{"inputprice", "输入"}},
	{Name: "output", Kind: table.Number, Required: true, Also: []string{"outputprice", "输出"}},
	{Name: "cache_read", Kind: table.Number},
	{Name: "cache_write", Kind: table.Number},
	{Name: "priority", Kind: table.Number, Also: []string{"优先级"}},
}

func readPrices(data []byte) (parsed, error) {
	if text, _, err := table.Decode(data); err == nil && strings.HasPrefix(strings.TrimSpace(text), "{") {
		return readLiteLLM(text)
	}
	source, err := table.Read(data, priceColumns)
	return func(r *run) error {
		book, err := r.priceBook()
		if err != nil {
			return err
		}
		return r.eachRow(source, book.count, func(row table.Row) string { return row.Cells["pattern"] + "\n" + row.Cells["priority"] }, book.putRow)
	}, err
}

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

func (b priceBook) putRow(row table.Row) (err error) {
	input := price.Input{
		Pattern: new(row.Cells["pattern"]), Input: dollarsOf(row, "input", &err), Output: dollarsOf(row, "output", &err),
		CacheRead: check.Given(dollarsOf(row, "cache_read", &err)), CacheWrite: check.Given(dollarsOf(row, "cache_write", &err)),
	}
	if priority := dollarsOf(row, "priority", &err); priority != nil {
		if input.Priority = new(int64(*priority / money.Dollar)); *priority%money.Dollar != 0 {
			err = cmp.Or[error](err, fault.Invalid("priority", "%q is not a whole number.", row.Cells["priority"]))
		}
	}
	switch {
	case err != nil:
		return err
	case input.Input == nil:
		return fault.Invalid("input", "This is required.")
	case input.Output == nil:
		return fault.Invalid("output", "This is required.")
	default:
		return b.put(input)
	}
}

// put adds a price, or brings the one with its pattern (and its priority, if it names one) up to date.
func (b priceBook) put(input price.Input) (err error) {
	stored := b.stored[*input.Pattern]
	index := slices.IndexFunc(stored, func(one price.Price) bool { return input.Priority == nil || one.Priority == *input.Priority })
	wanted := price.Rates{Input: *input.Input, Output: *input.Output, CacheRead: input.CacheRead.Value, CacheWrite: input.CacheWrite.Value}
	tally := &b.count.Kept
	if index < 0 {
		_, err = price.Insert(b.tx, input)
		tally = &b.count.Added
	} else if stored[index].Plain() != wanted.Plain() {
		_, err = price.Edit(b.tx, stored[index].ID, input)
		tally = &b.count.Changed
	}
	if err == nil {
		*tally++
	}
	return err
}

// microsOf multiplies numbers, and rounds the dollars to millionths. It gives nil if one is missing or no number.
func microsOf(factors ...string) *money.Micros {
	product := float64(money.Dollar)
	for _, factor := range factors {
		number, err := strconv.ParseFloat(factor, 64)
		if err != nil {
			return nil
		}
		product *= number
	}
	// Anything out of range is left for the price's own check to refuse.
	if !(product >= 0 && product <= float64(money.Max)) {
		return new(money.Micros(-1))
	}
	return new(money.Micros(product + 0.5))
}
