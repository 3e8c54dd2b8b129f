package api

import (
	"context"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/traffic"
)

// QuotaList gives a user's quota on every node.
func QuotaList(c *web.Context) error {
	quotas, err := c.Traffic.Quotas(c.Ctx, c.ID("id"))
	return c.Answer(map[string]traffic.Quotas{"items": quotas}, err)
}

// QuotaSet sets a user's quota on a node.
func QuotaSet(c *web.Context) error {
	return web.Update(c, func(ctx context.Context, userID int64, in traffic.QuotaInput) (traffic.Quota, error) {
		return c.Traffic.SetQuota(ctx, userID, c.ID("node_id"), in)
	})
}

// QuotaCycleShow reads a user's own cycle.
func QuotaCycleShow(c *web.Context) error {
	own, err := c.Traffic.Cycle(c.Ctx, c.ID("id"))
	if err == nil && own == nil {
		err = fault.NotFound()
	}
	return c.Answer(own, err)
}

// QuotaCycleSet gives a user a cycle of their own.
func QuotaCycleSet(c *web.Context) error {
	own := cycle.Monthly
	if err := c.ReadJSON(&own); err != nil {
		return err
	}
	return c.Answer(&own, c.Traffic.SetCycle(c.Ctx, c.ID("id"), &own))
}

// QuotaCycleDelete takes a user's own cycle away.
func QuotaCycleDelete(c *web.Context) error {
	return c.Deleted(c.Traffic.SetCycle(c.Ctx, c.ID("id"), nil))
}
