package api

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/billing"
)

// CodeList lists codes.
func CodeList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	return c.Answer(c.Billing.Codes(c.Ctx, billing.CodeFilter{Search: c.QueryParam("q"), State: c.QueryParam("state")}, paging))
}

// CodeCreate makes a batch of codes.
func CodeCreate(c *web.Context) error { return web.Create(c, c.Billing.CreateCodes) }

// CodeRead reads a code.
func CodeRead(c *web.Context) error { return c.Answer(c.Billing.Code(c.Ctx, c.ID("id"))) }

// CodeUpdate changes a code's expiry.
func CodeUpdate(c *web.Context) error { return web.Update(c, c.Billing.UpdateCode) }

// CodeDelete withdraws a code.
func CodeDelete(c *web.Context) error { return c.Deleted(c.Billing.DeleteCode(c.Ctx, c.ID("id"))) }
