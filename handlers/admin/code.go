package admin

import (
	"net/url"

	"github.com/a-h/templ"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/db"
	view "github.com/stile-console/stile/views/admin"
)

const codesPath = "/admin/codes"

func filteredCodes(c *web.Context) func(db.Paging) (db.Page[billing.OpenCode], error) {
	filter := billing.CodeFilter{Search: c.QueryParam("q"), State: c.QueryParam("state")}
	return func(paging db.Paging) (db.Page[billing.OpenCode], error) {
		return c.Billing.Codes(c.Ctx, filter, paging)
	}
}

// CodeList lists codes.
func CodeList(c *web.Context) error {
	plans, err := c.Plans.Assignable(c.Ctx)
	if err != nil {
		return err
	}
	return web.ShowPaged(c, filteredCodes(c), func(codes db.Page[billing.OpenCode]) templ.Component { return view.Codes(codes, plans) })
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
	return c.Done(codesPath+"?q="+url.QueryEscape(codes.Items[0].Batch), "Codes made: %d.", len(codes.Items))
}

// CodeExport sends the filtered codes as CSV.
func CodeExport(c *web.Context) error {
	headings := []string{"code", "batch", "usd", "plan", "expires_at", "redeemed_by", "redeemed_at"}
	return web.Export(c, "codes.csv", headings, filteredCodes(c), func(code billing.OpenCode) []string {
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
