package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/audit"
	view "github.com/stile-console/stile/views/admin"
)

// AuditList shows the audit log.
func AuditList(c *web.Context) error {
	query := c.Query()
	filter := audit.Filter{
		Search: query.Text("q"), TargetType: query.Text("type"), TargetID: query.Int("target_id"),
		From: query.Time("from"), To: query.DayEnd("to"),
	}
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	events, err := c.Audit.List(c.Ctx, filter, paging)
	if err != nil {
		return err
	}
	types, err := c.Audit.TargetTypes(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.Audit(events, types))
}
