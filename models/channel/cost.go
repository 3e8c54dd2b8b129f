package channel

import (
	"cmp"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/price"
)

// CostBasis says of what a channel's cost is a percentage.
type CostBasis string

// The bases.
const (
	// OfList is the catalogue's price of the upstream's name for the model.
	OfList CostBasis = "list"
	// OfPrice is the site's own price.
	OfPrice CostBasis = "price"
)

func applyCost(in Input, channel *Channel) error {
	in.CostPercent.AssignTo(&channel.CostPercent)
	check.Assign(&channel.CostBasis, in.CostBasis)
	channel.CostBasis = cmp.Or(channel.CostBasis, OfList)
	if err := check.OneOf("cost_basis", &channel.CostBasis, OfList, OfPrice); err != nil {
		return err
	}
	if channel.CostPercent == nil {
		return nil
	}
	return check.Between("cost_percent", *channel.CostPercent, 0, price.MaxPercent)
}
