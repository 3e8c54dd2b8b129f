package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/profile"
	view "github.com/stile-console/stile/views/admin"
)

// ProfileTemplateShow shows the form of a format's template.
func ProfileTemplateShow(format profile.Format) web.Handler {
	return func(c *web.Context) error {
		template, err := c.Profiles.Templates.Get(c.Ctx, format)
		if err != nil {
			return err
		}
		return c.Show(view.ProfileTemplate(template))
	}
}

// ProfileTemplateSave replaces a format's template.
func ProfileTemplateSave(format profile.Format) web.Handler {
	return func(c *web.Context) error {
		form := c.Form()
		text, version := form.Text("template"), form.Version()
		if err := form.Err(); err != nil {
			return err
		}
		if _, err := c.Profiles.Templates.Save(c.Ctx, format, text, version); err != nil {
			return err
		}
		return c.Done(view.ProfileTemplatePath(format), "Saved. Clients get it at their next update.")
	}
}
