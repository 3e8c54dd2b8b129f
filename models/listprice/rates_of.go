package listprice

import (
	"context"

	"github.com/stile-console/stile/models/price"
)

// RatesOf gives a model's list price. If the list cannot be read, the price is unknown, and no call fails for that.
func (s *Store) RatesOf(ctx context.Context, model string) (price.Rates, bool) {
	catalogue, err := s.Catalogue(ctx)
	if catalogue == nil {
		s.db.Log.Warn("the list prices could not be read", "error", err)
		return price.Rates{}, false
	}
	entry, listed := catalogue.Find(model)
	return entry.Rates, listed
}
