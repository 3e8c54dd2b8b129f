package admin

import (
	"errors"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/audit"
	view "github.com/stile-console/stile/views/admin"
)

// AuditList shows the audit log.
func AuditList(c *web.Context) error {
	events, eventsErr := web.Listed(c, func(query *web.Input) audit.Filter {
		return audit.Filter{Search: query.Text("q"), TargetType: query.Text("type"), TargetID: query.Int("target_id"), From: query.Time("from"), To: query.DayEnd("to")}
	}, c.Audit.List)
	types, typesErr := c.Audit.TargetTypes(c.Ctx)
	if err := errors.Join(eventsErr, typesErr); err != nil {
		return err
	}
	return c.Show(view.Audit(events, types))
}
