package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/profile"
)

type profileTemplateInput struct {
	Template *string `json:"template"`
	Version  *int64  `json:"version"`
	// Format and Custom are accepted so that a reply can be sent back.
	Format string `json:"format"`
	Custom bool   `json:"custom"`
}

// ProfileTemplateShow reads a format's template.
func ProfileTemplateShow(format profile.Format) web.Handler {
	return func(c *web.Context) error {
		template, err := c.Profiles.Templates.Get(c.Ctx, format)
		if err != nil {
			return err
		}
		return c.Reply(http.StatusOK, template)
	}
}

// ProfileTemplateSave replaces a format's template.
func ProfileTemplateSave(format profile.Format) web.Handler {
	return func(c *web.Context) error {
		var input profileTemplateInput
		if err := c.ReadJSON(&input); err != nil {
			return err
		}
		if input.Template == nil {
			return fault.Invalid("template", "Send the template, or an empty text for the built-in one.")
		}
		template, err := c.Profiles.Templates.Save(c.Ctx, format, *input.Template, input.Version)
		if err != nil {
			return err
		}
		return c.Reply(http.StatusOK, template)
	}
}
