package admin

import (
	"cmp"
	"strings"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/feature"
	view "github.com/stile-console/stile/views/admin"
)

// Inspector shows the gate's decision for any user, and the sidebar that they see.
func Inspector(c *web.Context) error {
	inspection, err := inspect(c)
	if inspection.Failure = fault.From(err); err != nil && inspection.Failure == nil {
		return err
	}
	return c.Show(view.InspectorPage(inspection))
}

func inspect(c *web.Context) (inspection view.Inspection, err error) {
	policy := c.Features.Policy
	inspection.Action = feature.Action(cmp.Or(c.QueryParam("action"), string(feature.View)))
	inspection.Row, err = policy.Find("capability", cmp.Or(c.QueryParam("capability"), string(policy.Rows[0].Key)))
	if err = cmp.Or(err, check.OneOf("action", &inspection.Action, feature.View, feature.Mutate)); err != nil {
		return inspection, err
	}
	if name := strings.TrimSpace(c.QueryParam("user")); name != "" {
		if inspection.User, err = c.Accounts.ByName(c.Ctx, name); fault.Is(err, fault.CodeNotFound) {
			return inspection, fault.Invalid("user", "There is no user named %q.", check.Clip(name, 64))
		} else if err != nil {
			return inspection, err
		}
	}
	features, err := c.FeaturesOf(c.Ctx, policy, inspection.User)
	inspection.Decision, inspection.Visit = features.Decide(inspection.Action, inspection.Row.Key), c.VisitFor(inspection.User, features)
	return inspection, err
}
