package api

import (
	"context"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/plan"
)

// SubscriptionList lists subscriptions.
func SubscriptionList(c *web.Context) error {
	return c.Answer(web.Listed(c, (*web.Input).SubscriptionFilter, c.Plans.Subscriptions))
}

// SubscriptionCreate starts a subscription or a trial.
func SubscriptionCreate(c *web.Context) error { return web.Create(c, c.Plans.Subscribe) }

// SubscriptionShow reads a subscription.
func SubscriptionShow(c *web.Context) error {
	return c.Answer(c.Plans.Subscription(c.Ctx, c.ID("id")))
}

// SubscriptionUpdate moves a subscription's end.
func SubscriptionUpdate(c *web.Context) error { return web.Update(c, c.Plans.SetEnd) }

// SubscriptionRenew adds a term.
func SubscriptionRenew(c *web.Context) error { return web.Update(c, c.Plans.Renew) }

// SubscriptionChangePlan moves a subscription to another plan, and gives the new one.
func SubscriptionChangePlan(c *web.Context) error {
	type change struct {
		PlanID  int64  `json:"plan_id"`
		Version *int64 `json:"version"`
	}
	return web.Update(c, func(ctx context.Context, id int64, in change) (plan.Subscription, error) {
		return c.Plans.ChangePlan(ctx, id, in.PlanID, in.Version)
	})
}

// SubscriptionCancel ends a subscription at once.
func SubscriptionCancel(c *web.Context) error { return actAtVersion(c, c.Plans.Cancel) }
