package importer

import (
	"cmp"
	"strconv"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/table"
	"github.com/stile-console/stile/models/price"
)

func priceColumns() []table.Column {
	columns := []table.Column{
		{Name: "pattern", Required: true, Also: []string{"model", "模型"}},
		{Name: "input", Kind: table.Number, Required: true, Also: []string{"inputprice", "输入"}},
		{Name: "output", Kind: table.Number, Required: true, Also: []string{"outputprice", "输出"}},
		{Name: "priority", Kind: table.Number, Also: []string{"优先级"}},
	}
	for _, optional := range new(price.Rates).Optional() {
		columns = append(columns, table.Column{Name: string(optional.Kind), Kind: table.Number})
	}
	for _, unit := range price.Units {
		columns = append(columns, table.Column{Name: unitColumn(unit), Kind: table.Number})
	}
	return columns
}

func unitColumn(unit price.Unit) string { return "per_" + string(unit) }

func readPrices(data []byte) (parsed, error) {
	if text, _, err := table.Decode(data); err == nil && jsonStart.MatchString(text) {
		return readPriceList(text)
	}
	source, err := table.Read(data, priceColumns())
	keyOf := func(row table.Row) string { return row.Cells["pattern"] + "\n" + row.Cells["priority"] }
	return func(r *run) error {
		book, err := r.priceBook()
		if err != nil {
			return err
		}
		return r.eachRow(source, book.count, keyOf, book.putRow)
	}, err
}

func (b priceBook) putRow(row table.Row) error {
	given, err := ratesOf(row)
	if err != nil {
		return err
	}
	priority, err := priorityOf(row)
	if err != nil {
		return err
	}
	return b.put(row.Cells["pattern"], priority, func(rates price.Rates) price.Rates {
		// A row always says all four plain rates. Of the others, it changes those that it fills in.
		rates.Input, rates.Output = given.Input, given.Output
		rates.CacheRead, rates.CacheWrite = nil, nil
		places := rates.Optional()
		for i, optional := range given.Optional() {
			*places[i].Rate = cmp.Or(*optional.Rate, *places[i].Rate)
		}
		if given.Unit != price.NoUnit {
			rates.Unit, rates.UnitRate = given.Unit, given.UnitRate
		}
		return rates
	})
}

func ratesOf(row table.Row) (price.Rates, error) {
	var err error
	input := price.Input{Input: dollarsOf(row, "input", &err), Output: dollarsOf(row, "output", &err)}
	places := input.Optional()
	for _, optional := range new(price.Rates).Optional() {
		*places[optional.Kind] = check.Given(dollarsOf(row, string(optional.Kind), &err))
	}
	for _, unit := range price.Units {
		rate := dollarsOf(row, unitColumn(unit), &err)
		if rate == nil {
			continue
		}
		if input.Unit.Given {
			return price.Rates{}, fault.Invalid(unitColumn(unit), "It charges by two units, and a price has one.")
		}
		input.Unit, input.UnitRate = check.Given(&unit), check.Given(rate)
	}
	if err != nil {
		return price.Rates{}, err
	}
	return input.Rates()
}

func priorityOf(row table.Row) (*int64, error) {
	var err error
	number := dollarsOf(row, "priority", &err)
	if number == nil || err != nil {
		return nil, err
	}
	if *number%money.Dollar != 0 {
		return nil, fault.Invalid("priority", "%q is not a whole number.", row.Cells["priority"])
	}
	return new(int64(*number / money.Dollar)), nil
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
