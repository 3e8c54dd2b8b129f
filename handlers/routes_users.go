package handlers

import (
	"github.com/stile-console/stile/handlers/admin"
	"github.com/stile-console/stile/handlers/api"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/importer"
)

func userRoutes(t *web.Table) {
	r := t.Gated(web.RootPage, feature.AdminUsers)
	r.Page("/admin/users", admin.UserList)
	r.Post("/admin/users", admin.UserCreate)
	r.Post("/admin/users/status", admin.UsersSetStatus)
	r.Page("/admin/users/invitations", admin.InvitationList)
	r.Post("/admin/users/invitations", admin.InvitationCreate)
	r.Post("/admin/users/invitations/:id/revoke", admin.InvitationRevoke)
	r.Page("/admin/users/:id", admin.UserShow)
	r.Post("/admin/users/:id", admin.UserSave)
	r.Post("/admin/users/:id/reset-link", admin.UserResetLink)
	r.Post("/admin/users/:id/two-factor/clear", admin.UserClearTwoFactor)
	r.Post("/admin/users/:id/delete", admin.UserDelete)
	t.Gated(web.RootPage, feature.AdminUsers, feature.AdminAccess).Post("/admin/users/plan", admin.UsersAssignPlan)

	r.Page("/admin/import", admin.ImportShow)
	upload := func(kind importer.Kind, more ...feature.Key) {
		t.Gated(web.RootPage, feature.AdminUsers, more...).Post("/admin/import/"+string(kind), admin.ImportUpload(kind)).Limit(importer.MaxBytes + web.DefaultBodyLimit/2)
	}
	upload(importer.OneAPI, feature.AdminChannels, feature.AdminModels)
	upload(importer.Prices, feature.AdminModels)
	upload(importer.Users)
	upload(importer.Grants, feature.AdminNodes)

	r = t.Gated(web.AdminAPI, feature.AdminUsers)
	r.Get("/api/admin/users", api.UserList)
	r.Post("/api/admin/users", api.UserCreate)
	r.Get("/api/admin/users/:id", api.UserRead)
	r.Patch("/api/admin/users/:id", api.UserUpdate)
	r.Delete("/api/admin/users/:id", api.UserDelete)
}
