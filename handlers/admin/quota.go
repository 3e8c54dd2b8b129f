package admin

import (
	"strings"

	"github.com/a-h/templ"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/bytesize"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/traffic"
	view "github.com/stile-console/stile/views/admin"
)

// QuotaShow draws a row's quota.
func QuotaShow(c *web.Context) error { return showQuota(c, view.QuotaCell) }

// QuotaEdit draws a row's quota as a form.
func QuotaEdit(c *web.Context) error { return showQuota(c, view.QuotaEditor) }

// QuotaReading says how a typed amount is understood.
func QuotaReading(c *web.Context) error {
	query := c.Query()
	bytes := optionalBytes(query, "quota_limit_bytes")
	return c.Show(view.QuotaReading(bytes, fault.From(query.Err())))
}

// QuotaSave sets a row's quota.
func QuotaSave(c *web.Context) error {
	form := c.Form()
	input := traffic.QuotaInput{
		Limit:       check.Given(optionalBytes(form, "quota_limit_bytes")),
		ResetSource: (*traffic.ResetSource)(form.Given("quota_reset_source")),
	}
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Traffic.SetQuota(c.Ctx, c.ID("id"), c.ID("node_id"), input); err != nil {
		return err
	}
	if !c.IsHTMX() {
		return c.Done(matrixPath(c), "Saved.")
	}
	return showQuota(c, view.QuotaSaved)
}

// QuotaCycleSave sets or removes a user's own cycle.
func QuotaCycleSave(c *web.Context) error {
	form := c.Form()
	var own *cycle.Cycle
	if day := form.OptionalInt("reset_day"); day != nil {
		own = &cycle.Cycle{ResetDay: int(*day), ResetTimeZone: form.Text("reset_time_zone")}
	}
	if err := form.Err(); err != nil {
		return err
	}
	if err := c.Traffic.SetCycle(c.Ctx, c.ID("id"), own); err != nil {
		return err
	}
	return c.Done(matrixPath(c), "Saved.")
}

// TrafficReset resets a user's traffic, on one node or on all.
func TrafficReset(c *web.Context) error {
	form := c.Form()
	input := traffic.ResetInput{NodeID: form.OptionalInt("node_id")}
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Traffic.Reset(c.Ctx, c.ID("id"), input); err != nil {
		return err
	}
	return c.Done(matrixPath(c), "The traffic was reset.")
}

func showQuota(c *web.Context, draw func(node.Node, traffic.Quota) templ.Component) error {
	on, err := c.Nodes.Get(c.Ctx, c.ID("node_id"))
	if err != nil {
		return err
	}
	quota, err := c.Traffic.Quota(c.Ctx, c.ID("id"), on.ID)
	if err != nil {
		return err
	}
	return c.Show(draw(on, quota))
}

// optionalBytes reads an amount of traffic. Empty is nil.
func optionalBytes(form *web.Input, name string) *int64 {
	if strings.TrimSpace(form.Text(name)) == "" {
		return nil
	}
	bytes, err := bytesize.Parse(name, form.Text(name))
	form.Fail(err)
	return &bytes
}
