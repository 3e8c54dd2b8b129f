package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/plan"
)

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
	return c.Reply(http.StatusOK, subscriptions)
}

// SubscriptionCreate starts a subscription or a trial.
func SubscriptionCreate(c *web.Context) error {
	var input plan.Assignment
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	subscription, err := c.Plans.Subscribe(c.Ctx, input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusCreated, subscription)
}

// SubscriptionShow reads a subscription.
func SubscriptionShow(c *web.Context) error {
	subscription, err := c.Plans.Subscription(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, subscription)
}

// SubscriptionUpdate moves a subscription's end, or switches its renewal from the balance.
func SubscriptionUpdate(c *web.Context) error {
	var input plan.Edit
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	subscription, err := c.Plans.Edit(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, subscription)
}

// SubscriptionRenew adds a term.
func SubscriptionRenew(c *web.Context) error {
	var input plan.Renewal
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	subscription, err := c.Plans.Renew(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, subscription)
}

// SubscriptionChangePlan moves a subscription to another plan, and gives the new one.
func SubscriptionChangePlan(c *web.Context) error {
	var input struct {
		PlanID  int64  `json:"plan_id"`
		Version *int64 `json:"version"`
	}
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	subscription, err := c.Plans.ChangePlan(c.Ctx, c.ID("id"), input.PlanID, input.Version)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, subscription)
}

// SubscriptionCancel ends a subscription at once.
func SubscriptionCancel(c *web.Context) error {
	var input plan.Cancellation
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	subscription, err := c.Plans.Cancel(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, subscription)
}

// SubscriptionTerms lists a subscription's paid terms.
func SubscriptionTerms(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	terms, err := c.Plans.PaidTerms(c.Ctx, c.ID("id"), paging)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, terms)
}
