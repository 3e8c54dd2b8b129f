package relay

import (
	"context"
	"slices"

	"github.com/stile-console/stile/models/ledger"
)

// FreeSearches lists the models that have had searches of late, and whose prices still have no rate for them.
func (r *Relay) FreeSearches(ctx context.Context) ([]ledger.FreeSearches, error) {
	prices, err := r.needs.Prices.Table(ctx)
	if err != nil {
		return nil, err
	}
	used, err := r.needs.Ledger.FreeSearches(ctx)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(used, func(one ledger.FreeSearches) bool {
		found, priced := prices.Match(one.Model)
		return !priced || found.Search != nil
	}), nil
}
