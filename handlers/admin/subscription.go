package admin

import (
	"errors"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/plan"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

func subscriptionPath(id int64) string { return ui.Path("/admin/subscriptions/%d", id) }

// SubscriptionList lists subscriptions.
func SubscriptionList(c *web.Context) error {
	subscriptions, subscriptionsErr := web.Listed(c, (*web.Input).SubscriptionFilter, c.Plans.Subscriptions)
	plans, plansErr := c.Plans.Assignable(c.Ctx)
	focus, focusErr := focusOf(c)
	if err := errors.Join(subscriptionsErr, plansErr, focusErr); err != nil {
		return err
	}
	return c.Show(view.Subscriptions(subscriptions, plans, focus))
}

// SubscriptionShow shows a subscription with its entitlements.
func SubscriptionShow(c *web.Context) error {
	subscription, err := c.Plans.Subscription(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	entitlements, entitlementsErr := web.Listed(c, func(*web.Input) access.Filter { return subscription.Filter() }, c.Access.Entitlements)
	plans, plansErr := c.Plans.Assignable(c.Ctx)
	resources, resourcesErr := grantable(c)
	if err := errors.Join(entitlementsErr, plansErr, resourcesErr); err != nil {
		return err
	}
	return c.Show(view.Subscription(subscription, plans, entitlements, resources))
}

// SubscriptionAssign gives users or teams a term or a trial of a plan.
func SubscriptionAssign(c *web.Context) error {
	form := c.Form()
	subjects := namedSubjects(c, form)
	assignment := plan.Assignment{PlanID: form.Int("plan_id"), ExpiresAt: futureTime(c, form, "expires_at"), Trial: form.Bool("trial")}
	if err := form.Err(); err != nil {
		return err
	}
	if err := c.Plans.GiveToAll(c.Ctx, subjects, assignment); err != nil {
		return err
	}
	return c.Back("/admin/subscriptions", "Assigned.")
}

// SubscriptionRenew adds a term.
func SubscriptionRenew(c *web.Context) error {
	return c.DoneUnless(web.Save(c, renewalInput, c.Plans.Renew), subscriptionPath(c.ID("id")), "Renewed.")
}

// SubscriptionSetEnd moves a subscription's end.
func SubscriptionSetEnd(c *web.Context) error {
	return c.DoneUnless(web.Save(c, renewalInput, c.Plans.SetEnd), subscriptionPath(c.ID("id")), "Saved.")
}

// SubscriptionChangePlan moves a subscription to another plan.
func SubscriptionChangePlan(c *web.Context) error {
	form := c.Form()
	planID, version := form.Int("plan_id"), form.Version()
	if err := form.Err(); err != nil {
		return err
	}
	next, err := c.Plans.ChangePlan(c.Ctx, c.ID("id"), planID, version)
	return c.DoneUnless(err, subscriptionPath(next.ID), "The plan is changed.")
}

// SubscriptionCancel ends a subscription at once.
func SubscriptionCancel(c *web.Context) error {
	return c.DoneUnless(web.Save(c, (*web.Input).Version, c.Plans.Cancel), subscriptionPath(c.ID("id")), "The subscription is cancelled.")
}

func renewalInput(form *web.Input) plan.Renewal {
	return plan.Renewal{ExpiresAt: form.Time("expires_at"), Version: form.Version()}
}
