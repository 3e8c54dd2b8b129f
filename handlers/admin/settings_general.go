package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/site"
	view "github.com/stile-console/stile/views/admin"
)

// GeneralShow shows the general settings.
func GeneralShow(c *web.Context) error { return c.Show(view.GeneralPage(c.Site.Get(c.Ctx))) }

// GeneralSave replaces the general settings.
func GeneralSave(c *web.Context) error {
	form := c.Form()
	settings := site.Settings{
		Name: form.Text("site_name"), MaxConcurrentCalls: int(form.Int("max_concurrent_calls")), RetentionDays: int(form.Int("retention_days")),
	}
	if err := form.Err(); err != nil {
		return err
	}
	if err := c.Site.Save(c.Ctx, settings); err != nil {
		return err
	}
	return c.Done(settingsPath+"/general", "Saved.")
}
