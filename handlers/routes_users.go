package handlers

import (
	"github.com/stile-console/stile/handlers/admin"
	"github.com/stile-console/stile/handlers/api"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/feature"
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

	r = t.Gated(web.AdminAPI, feature.AdminUsers)
	r.Get("/api/admin/users", api.UserList)
	r.Post("/api/admin/users", api.UserCreate)
	r.Get("/api/admin/users/:id", api.UserRead)
	r.Patch("/api/admin/users/:id", api.UserUpdate)
	r.Delete("/api/admin/users/:id", api.UserDelete)
}
