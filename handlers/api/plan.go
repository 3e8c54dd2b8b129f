package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
)

// PlanList lists plans.
func PlanList(c *web.Context) error {
	query := c.Query()
	filter := query.PlanFilter()
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	plans, err := c.Plans.List(c.Ctx, filter, paging)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, plans)
}

// PlanDelete removes a plan, or archives one that has codes.
func PlanDelete(c *web.Context) error {
	if _, err := c.Plans.Delete(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

// PlanPreview says what applying a plan's template to its subscribers would do.
func PlanPreview(c *web.Context) error {
	rollout, err := c.Plans.PreviewRollout(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, rollout)
}

// PlanApply applies a plan's template to its subscribers.
func PlanApply(c *web.Context) error {
	var input onlyVersion
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	rollout, err := c.Plans.ApplyToSubscribers(c.Ctx, c.ID("id"), input.Version)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, rollout)
}

// onlyVersion is the body of an action that takes nothing else.
type onlyVersion struct {
	Version *int64 `json:"version"`
}
