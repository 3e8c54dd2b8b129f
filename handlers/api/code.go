package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/billing"
)

// CodeList lists codes.
func CodeList(c *web.Context) error {
	query := c.Query()
	filter := query.CodeFilter()
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	codes, err := c.Billing.Codes(c.Ctx, filter, paging)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, codes)
}

// CodeCreate makes a batch of codes.
func CodeCreate(c *web.Context) error {
	var input billing.Batch
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	codes, err := c.Billing.CreateCodes(c.Ctx, input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusCreated, codes)
}

// CodeRead reads a code.
func CodeRead(c *web.Context) error {
	code, err := c.Billing.Code(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, code)
}

// CodeUpdate changes a code's expiry.
func CodeUpdate(c *web.Context) error {
	var input billing.CodeInput
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	code, err := c.Billing.UpdateCode(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, code)
}

// CodeDelete withdraws a code.
func CodeDelete(c *web.Context) error {
	if err := c.Billing.DeleteCode(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
