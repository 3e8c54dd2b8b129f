package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/feature"
	view "github.com/stile-console/stile/views/admin"
)

const modePath = settingsPath + "/mode"

// ModeShow shows the mode and what maintenance leaves open.
func ModeShow(c *web.Context) error { return c.Show(view.ModePage()) }

// ModeSet changes the mode.
func ModeSet(c *web.Context) error {
	return applyPolicy(c, func(form *web.Input, change *feature.Change) { change.Mode = new(form.Text("mode")) })
}

// MaintenanceSave changes the message and both allowlists.
func MaintenanceSave(c *web.Context) error {
	return applyPolicy(c, func(form *web.Input, change *feature.Change) {
		change.Message = new(form.Text("maintenanceMessage"))
		change.Allowlists.View, change.Allowlists.Mutate = new(form.Values("view")), new(form.Values("mutate"))
	})
}

func applyPolicy(c *web.Context, fill func(form *web.Input, change *feature.Change)) error {
	form := c.Form()
	change := feature.Change{Version: form.Version(), Reason: form.Text("reason")}
	fill(form, &change)
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Policy.Apply(c.Ctx, change); err != nil {
		return err
	}
	return c.Back(modePath, "Saved.")
}
