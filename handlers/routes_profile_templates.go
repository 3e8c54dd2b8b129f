package handlers

import (
	"github.com/stile-console/stile/handlers/admin"
	"github.com/stile-console/stile/handlers/api"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/profile"
)

func profileTemplateRoutes(t *web.Table) {
	for _, format := range profile.TemplateFormats {
		path := "/admin/profile-templates/" + string(format)
		r := t.Gated(web.RootPage, feature.AdminNodes)
		r.Page(path, admin.ProfileTemplateShow(format))
		r.Post(path, admin.ProfileTemplateSave(format))

		r = t.Gated(web.AdminAPI, feature.AdminNodes)
		r.Get("/api"+path, api.ProfileTemplateShow(format))
		r.Put("/api"+path, api.ProfileTemplateSave(format))
	}
}
