package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/traffic"
)

// QuotaList gives a user's pool, and their quota on every node.
func QuotaList(c *web.Context) error {
	quotas, err := c.Traffic.Quotas(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, quotas)
}

// QuotaSet sets a user's quota on a node.
func QuotaSet(c *web.Context) error {
	var input traffic.QuotaInput
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	quota, err := c.Traffic.SetQuota(c.Ctx, c.ID("id"), c.ID("node_id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, quota)
}

// TrafficReset resets a user's traffic, on one node or on all.
func TrafficReset(c *web.Context) error {
	var input traffic.ResetInput
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	quotas, err := c.Traffic.Reset(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, quotas)
}

// QuotaCycleShow reads a user's own cycle.
func QuotaCycleShow(c *web.Context) error {
	own, err := c.Traffic.Cycle(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	if own == nil {
		return fault.NotFound()
	}
	return c.Reply(http.StatusOK, own)
}

// QuotaCycleSet gives a user a cycle of their own.
func QuotaCycleSet(c *web.Context) error {
	own := cycle.Monthly
	if err := c.ReadJSON(&own); err != nil {
		return err
	}
	if err := c.Traffic.SetCycle(c.Ctx, c.ID("id"), &own); err != nil {
		return err
	}
	return c.Reply(http.StatusOK, own)
}

// QuotaCycleDelete takes a user's own cycle away.
func QuotaCycleDelete(c *web.Context) error {
	if err := c.Traffic.SetCycle(c.Ctx, c.ID("id"), nil); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
