package price

import (
	"cmp"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/wildcard"
)

// Table is every price, ready for matching.
type Table struct {
	// exact has the best price of each name without a wildcard, and patterns the others, best first.
	exact    map[string]Price
	patterns []Price
}

func newTable(prices []Price) Table {
	slices.SortFunc(prices, byRank)
	table := Table{exact: map[string]Price{}}
	for _, price := range prices {
		if strings.Contains(price.Pattern, "*") {
			table.patterns = append(table.patterns, price)
		} else if _, taken := table.exact[price.Pattern]; !taken {
			table.exact[price.Pattern] = price
		}
	}
	return table
}

// byRank puts the highest priority first, then the longest literal part, then the oldest.
func byRank(a, b Price) int {
	return cmp.Or(cmp.Compare(b.Priority, a.Priority), wildcard.Literal(b.Pattern)-wildcard.Literal(a.Pattern), cmp.Compare(a.ID, b.ID))
}

// Match finds the price of a model.
func (t Table) Match(model string) (Price, bool) {
	best, found := t.exact[model]
	for _, price := range t.patterns {
		if found && byRank(best, price) < 0 {
			break
		}
		if wildcard.Match(price.Pattern, model) {
			return price, true
		}
	}
	return best, found
}

// IsEmpty reports a table with no price.
func (t Table) IsEmpty() bool { return len(t.exact)+len(t.patterns) == 0 }
