package web

import (
	"net/http"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/views/ui"
)

// openEndedRetry is the Retry-After of maintenance that has no planned end.
const openEndedRetry = 5 * time.Minute

func (r *Route) closedByMaintenance(features feature.Features, root bool) bool {
	if features.Policy.Mode != feature.Maintenance {
		return false
	}
	if len(r.Needs) > 0 {
		return features.Decide(r.Action, r.Needs...).PublicReason == feature.ReasonMaintenance
	}
	return r.Openness == ClosedInMaintenance || (r.Openness == OpenToRoot && !root)
}

// RequireFeature is the gate. When it does not pass, it has answered with a teaser or gives the refusal.
func (c *Context) RequireFeature(action feature.Action, keys ...feature.Key) (passed bool, err error) {
	decision := c.Features.Decide(action, keys...)
	if decision.Allow {
		return true, nil
	}
	c.countRefusal(decision.PublicReason)
	switch {
	case decision.UXHint.Teaser && c.Route.IsPage:
		if c.IsHTMX() {
			c.Response().Header().Set("HX-Refresh", "true")
		}
		return false, c.Show(ui.TeaserPage(c.teaserTitle(), decision.UXHint))
	case decision.PublicReason == feature.ReasonComingSoon && c.ByAdminToken:
		return false, fault.New(fault.CodeComingSoon, decision.UXHint.MessageKey)
	case c.Features.Policy.Mode == feature.Maintenance:
		// This is what an unknown path answers now.
		return false, c.maintenanceFault()
	default:
		return false, fault.NotFound()
	}
}

func (c *Context) teaserTitle() phrase.Text {
	for _, section := range ui.Navigation() {
		for _, entry := range section.Entries {
			if entry.Covers(c.Route.Path) {
				return entry.Label
			}
		}
	}
	row, _ := c.Features.Policy.Row(c.Route.Needs[0])
	return row.Title
}

func (c *Context) refuseForMaintenance() error {
	c.countRefusal(feature.ReasonMaintenance)
	return c.maintenanceFault()
}

func (c *Context) maintenanceFault() error {
	policy, wait := c.Features.Policy, openEndedRetry
	if window, running := policy.Window(feature.Running); running {
		wait = max(window.EndsAt.Sub(c.DB.Now()), time.Second)
	}
	if policy.Message != "" {
		return fault.New(fault.CodeMaintenance, "We are down for maintenance. %s", policy.Message).After(wait)
	}
	return fault.New(fault.CodeMaintenance, "We are down for maintenance.").After(wait)
}

func (c *Context) countRefusal(reason feature.Reason) {
	capability := "core"
	if len(c.Route.Needs) > 0 {
		capability = string(c.Route.Needs[0])
	}
	c.refusals.WithLabelValues(capability, string(reason)).Inc()
}

// Reach says what the checks would do with a request for this route.
func (r *Route) Reach(features feature.Features, signedIn bool) ui.Reach {
	root := features.Actor.Root
	if (r.Guard.NeedsUser && !signedIn) || (r.Guard.NeedsRoot && !root) || r.closedByMaintenance(features, root) {
		return ui.Closed
	}
	switch decision := features.Decide(r.Action, r.Needs...); {
	case decision.Allow:
		return ui.Open
	case decision.UXHint.Teaser && r.IsPage && r.Method == http.MethodGet:
		return ui.Teased
	default:
		return ui.Closed
	}
}
