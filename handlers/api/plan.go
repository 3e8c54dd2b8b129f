package api

import (
	"context"

	"github.com/stile-console/stile/handlers/web"
)

// PlanList lists plans.
func PlanList(c *web.Context) error { return c.Answer(web.Searched(c, c.Plans.List)) }

// PlanCreate adds a plan.
func PlanCreate(c *web.Context) error { return web.Create(c, c.Plans.Create) }

// PlanShow reads a plan.
func PlanShow(c *web.Context) error { return c.Answer(c.Plans.Get(c.Ctx, c.ID("id"))) }

// PlanUpdate changes a plan.
func PlanUpdate(c *web.Context) error { return web.Update(c, c.Plans.Update) }

// PlanDelete removes a plan.
func PlanDelete(c *web.Context) error { return c.Deleted(c.Plans.Delete(c.Ctx, c.ID("id"))) }

// PlanPreview says what applying a plan's template to its subscribers would do.
func PlanPreview(c *web.Context) error { return c.Answer(c.Plans.PreviewRollout(c.Ctx, c.ID("id"))) }

// PlanApply applies a plan's template to its subscribers.
func PlanApply(c *web.Context) error { return actAtVersion(c, c.Plans.ApplyToSubscribers) }

type onlyVersion struct {
	Version *int64 `json:"version"`
}

// actAtVersion answers an action whose body is at most a version.
func actAtVersion[Out any](c *web.Context, act func(ctx context.Context, id int64, version *int64) (Out, error)) error {
	return web.Update(c, func(ctx context.Context, id int64, in onlyVersion) (Out, error) { return act(ctx, id, in.Version) })
}
