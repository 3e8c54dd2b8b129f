package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/plan"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

func subscriptionPath(id int64) string { return ui.Path("/admin/subscriptions/%d", id) }

// SubscriptionList lists subscriptions.
func SubscriptionList(c *web.Context) error {
	query := c.Query()
	filter := query.SubscriptionFilter()
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	subscriptions, err := c.Plans.Subscriptions(c.Ctx, filter, paging)
	if err != nil {
		return err
	}
	plans, err := c.Plans.Assignable(c.Ctx)
	if err != nil {
		return err
	}
	focus, err := focusOf(c)
	if err != nil {
		return err
	}
	return c.Show(view.Subscriptions(subscriptions, plans, focus))
}

// SubscriptionShow shows a subscription with its paid terms and its entitlements.
func SubscriptionShow(c *web.Context) error {
	subscription, err := c.Plans.Subscription(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	entitlements, err := c.Access.Entitlements(c.Ctx, subscription.Filter(), paging)
	if err != nil {
		return err
	}
	plans, err := c.Plans.Assignable(c.Ctx)
	if err != nil {
		return err
	}
	resources, err := grantable(c)
	if err != nil {
		return err
	}
	payments, err := paymentsOf(c, subscription)
	if err != nil {
		return err
	}
	return c.Show(view.Subscription(subscription, payments, plans, entitlements, resources))
}

func paymentsOf(c *web.Context, subscription plan.Subscription) (view.Payments, error) {
	terms, err := c.Plans.PaidTerms(c.Ctx, subscription.ID, db.Paging{Limit: db.MaxPageSize})
	if err != nil {
		return view.Payments{}, err
	}
	credits, err := c.Plans.Credits(c.Ctx, subscription)
	return view.Payments{Terms: terms.Items, Credits: credits}, err
}

// SubscriptionAssign gives users or teams a term or a trial of a plan.
func SubscriptionAssign(c *web.Context) error {
	form := c.Form()
	subjects := namedSubjects(c, form)
	assignment := plan.Assignment{PlanID: form.Int("plan_id"), ExpiresAt: form.Time("expires_at"), Trial: form.Bool("trial")}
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
	form := c.Form()
	input := plan.Renewal{ExpiresAt: form.Time("expires_at"), Version: form.Version()}
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Plans.Renew(c.Ctx, c.ID("id"), input); err != nil {
		return err
	}
	return c.Done(subscriptionPath(c.ID("id")), "Renewed.")
}

// SubscriptionSetEnd moves a subscription's end.
func SubscriptionSetEnd(c *web.Context) error {
	form := c.Form()
	input := plan.Edit{ExpiresAt: form.Time("expires_at"), Version: form.Version()}
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Plans.Edit(c.Ctx, c.ID("id"), input); err != nil {
		return err
	}
	return c.Done(subscriptionPath(c.ID("id")), "Saved.")
}

// SubscriptionChangePlan moves a subscription to another plan.
func SubscriptionChangePlan(c *web.Context) error {
	form := c.Form()
	planID, version := form.Int("plan_id"), form.Version()
	if err := form.Err(); err != nil {
		return err
	}
	next, err := c.Plans.ChangePlan(c.Ctx, c.ID("id"), planID, version)
	if err != nil {
		return err
	}
	return c.Done(subscriptionPath(next.ID), "The plan is changed.")
}

// SubscriptionCancel ends a subscription at once.
func SubscriptionCancel(c *web.Context) error {
	form := c.Form()
	cancellation := plan.Cancellation{Credit: form.Bool("credit"), Version: form.Version()}
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Plans.Cancel(c.Ctx, c.ID("id"), cancellation); err != nil {
		return err
	}
	return c.Done(subscriptionPath(c.ID("id")), "The subscription is cancelled.")
}
