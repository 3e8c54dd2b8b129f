package api

import (
	"context"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
)

// SubscriptionList lists subscriptions.
func SubscriptionList(c *web.Context) error {
	return c.Answer(web.Listed(c, (*web.Input).SubscriptionFilter, c.Access.Subscriptions))
}

// SubscriptionCreate starts a subscription or a trial.
func SubscriptionCreate(c *web.Context) error { return web.Create(c, c.Access.Subscribe) }

// SubscriptionShow reads a subscription.
func SubscriptionShow(c *web.Context) error {
	return c.Answer(c.Access.Subscription(c.Ctx, c.ID("id")))
}

// SubscriptionUpdate moves a subscription's end.
func SubscriptionUpdate(c *web.Context) error { return web.Update(c, c.Access.SetEnd) }

// SubscriptionRenew adds a term.
func SubscriptionRenew(c *web.Context) error { return web.Update(c, c.Access.Renew) }

// SubscriptionChangePlan moves a subscription to another plan, and gives the new one.
func SubscriptionChangePlan(c *web.Context) error {
	type change struct {
		PlanID  int64  `json:"plan_id"`
		Version *int64 `json:"version"`
	}
	return web.Update(c, func(ctx context.Context, id int64, in change) (access.Subscription, error) {
		return c.Access.ChangePlan(ctx, id, in.PlanID, in.Version)
	})
}

// SubscriptionCancel ends a subscription at once.
func SubscriptionCancel(c *web.Context) error { return actAtVersion(c, c.Access.Cancel) }
