package models

import (
	"context"
	"slices"

	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
)

// Check gives the figures in the books, the paid terms and the orders that their sources do not bear out.
func (s *Stores) Check(ctx context.Context) ([]ledger.Difference, error) {
	return s.Ledger.Check(ctx, slices.Concat(plan.Comparisons, billing.Comparisons)...)
}
