package parts

import (
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/plan"
)

// ObstacleLabels says why a subscription is not renewed from the balance.
var ObstacleLabels = map[plan.Obstacle]phrase.Text{
	plan.BalanceShort: "The balance does not cover the price.",
	plan.PriceRose:    "The plan has become dearer than the price that was agreed.",
	plan.NotOnSale:    "The plan is no longer on sale.",
	plan.PayerGone:    "Whoever agreed to pay can no longer buy for it.",
	plan.ShopClosed:   "Buying is switched off for now.",
}
