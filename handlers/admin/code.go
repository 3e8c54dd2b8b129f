package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/db"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

const codesPath = "/admin/codes"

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
	plans, err := c.Plans.Assignable(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.Codes(codes, plans))
}

// CodeCreate makes a batch, and shows it.
func CodeCreate(c *web.Context) error {
	form := c.Form()
	batch := billing.Batch{
		Name: form.Text("batch"), Dollars: form.Dollars("usd_micros"), PlanID: form.OptionalInt("plan_id"),
		Count: form.OptionalInt("count"), ExpiresAt: form.Time("expires_at"),
	}
	if err := form.Err(); err != nil {
		return err
	}
	codes, err := c.Billing.CreateCodes(c.Ctx, batch)
	if err != nil {
		return err
	}
	first := codes.Items[0]
	return c.Done(view.BatchPath(first.Batch)+"&from_id="+ui.Digits(first.ID), "Codes made: %d.", len(codes.Items))
}

// CodeExport sends the filtered codes as CSV.
func CodeExport(c *web.Context) error {
	query := c.Query()
	filter := query.CodeFilter()
	if err := query.Err(); err != nil {
		return err
	}
	list := func(paging db.Paging) (db.Page[billing.OpenCode], error) {
		return c.Billing.Codes(c.Ctx, filter, paging)
	}
	headings := []string{"code", "batch", "usd", "plan", "expires_at", "redeemed_by", "redeemed_at"}
	return web.Export(c, "codes.csv", headings, list, func(code billing.OpenCode) []string {
		return []string{code.Text, code.Batch, code.Dollars.Decimal(), code.PlanName, timeCell(code.ExpiresAt), code.RedeemedBy, timeCell(code.RedeemedAt)}
	})
}

// CodeDelete withdraws a code.
func CodeDelete(c *web.Context) error {
	if err := c.Billing.DeleteCode(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Back(codesPath, "Deleted.")
}

// CodeDeleteBatch withdraws a batch's unused codes.
func CodeDeleteBatch(c *web.Context) error {
	count, err := c.Billing.DeleteBatch(c.Ctx, c.Form().Text("batch"))
	if err != nil {
		return err
	}
	return c.Back(codesPath, "Codes deleted: %d.", count)
}
