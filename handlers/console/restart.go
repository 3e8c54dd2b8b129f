package console

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/traffic"
	view "github.com/stile-console/stile/views/console"
)

// readRestart is restartFor, for a page that does not read the quotas itself.
func readRestart(c *web.Context) (*view.Restart, error) {
	quotas, err := c.Traffic.Quotas(c.Ctx, c.User.ID)
	if err != nil {
		return nil, err
	}
	matrix, err := c.Access.Matrix(c.Ctx, c.User.ID)
	if err != nil {
		return nil, err
	}
	return restartFor(c, quotas, matrix.Ticked())
}

// restartFor gives the term that starts now for a user who is out of traffic, or nil if they could buy none.
func restartFor(c *web.Context, quotas traffic.Quotas, cells []access.Cell) (*view.Restart, error) {
	if !quotas.OutOfTermTraffic(cells) {
		return nil, nil
	}
	held := quotas.Governing
	purchase := billing.Purchase{Buyer: c.User, PlanID: held.Plan.ID, StartNow: true}
	if held.Subscription.IsTeam() {
		purchase.TeamID = held.Subscription.SubjectID
	}
	quote, err := c.Billing.Quote(c.Ctx, purchase)
	if fault.From(err) != nil {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return &view.Restart{Plan: quote.Plan, TeamID: purchase.TeamID}, nil
}

// termPurchaseOf reads the purchase of a term. Where it does not say when that starts,
// it starts now for someone who is out of the plan's traffic.
func termPurchaseOf(c *web.Context, input *web.Input) (billing.Purchase, error) {
	purchase := purchaseOf(c, input)
	if start := input.Text("start"); start != "" {
		input.Fail(check.OneOf("start", &start, view.StartNow, view.StartLater))
		purchase.StartNow = start == view.StartNow
		return purchase, input.Err()
	}
	restart, err := readRestart(c)
	if err != nil {
		return billing.Purchase{}, err
	}
	purchase.StartNow = restart.IsFor(purchase.PlanID, purchase.TeamID)
	return purchase, input.Err()
}
