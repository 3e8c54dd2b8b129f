package api

import (
	"context"

	"github.com/stile-console/stile/handlers/web"
)

// PlanList lists plans.
func PlanList(c *web.Context) error { return c.Answer(web.Searched(c, c.Access.Plans)) }

// PlanCreate adds a plan.
func PlanCreate(c *web.Context) error { return web.Create(c, c.Access.CreatePlan) }

// PlanShow reads a plan.
func PlanShow(c *web.Context) error { return c.Answer(c.Access.Plan(c.Ctx, c.ID("id"))) }

// PlanUpdate changes a plan.
func PlanUpdate(c *web.Context) error { return web.Update(c, c.Access.UpdatePlan) }

// PlanDelete removes a plan.
func PlanDelete(c *web.Context) error { return c.Deleted(c.Access.DeletePlan(c.Ctx, c.ID("id"))) }

// PlanPreview says what applying a plan's template to its subscribers would do.
func PlanPreview(c *web.Context) error { return c.Answer(c.Access.PreviewRollout(c.Ctx, c.ID("id"))) }

// PlanApply applies a plan's template to its subscribers.
func PlanApply(c *web.Context) error { return actAtVersion(c, c.Access.ApplyToSubscribers) }

type onlyVersion struct {
	Version *int64 `json:"version"`
}

// actAtVersion answers an action whose body is at most a version.
func actAtVersion[Out any](c *web.Context, act func(ctx context.Context, id int64, version *int64) (Out, error)) error {
	return web.Update(c, func(ctx context.Context, id int64, in onlyVersion) (Out, error) { return act(ctx, id, in.Version) })
}
