package handlers

import (
	"github.com/stile-console/stile/handlers/admin"
	"github.com/stile-console/stile/handlers/api"
	"github.com/stile-console/stile/handlers/console"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/feature"
)

func coreRoutes(t *web.Table) {
	r := t.Core(web.PublicAPI, web.AlwaysOpen)
	r.Get("/healthz", api.Health)
	r.Get("/readyz", api.Ready)
	r.Get("/static/:name", api.Static)
	t.Core(web.AdminAPI, web.AlwaysOpen).Get("/metrics", api.Metrics)

	r = t.Core(web.PublicPage, web.AlwaysOpen)
	r.Page("/status", console.Status)
	r.Page("/setup", console.SetupForm)
	r.Post("/setup", console.SetupSave)
	r.Page("/login", console.LoginForm)
	r.Post("/login", console.Login)
	r.Page("/login/code", console.LoginCodeForm)
	r.Post("/login/code", console.LoginCode)
	r.Post("/logout", console.Logout)

	r = t.Core(web.PublicPage, web.ClosedInMaintenance)
	r.Page("/invite", console.InviteForm)
	r.Post("/invite", console.InviteAccept)
	r.Page("/reset", console.ResetForm)
	r.Post("/reset", console.ResetSave)

	r = t.Gated(web.PublicPage, feature.Registration)
	r.Page("/register", console.RegisterForm)
	r.Post("/register", console.Register)

	r = t.Core(web.UserPage, web.ClosedInMaintenance)
	r.Page("/", console.Dashboard)
	r.Page("/account", console.AccountShow)
	r.Post("/account", console.AccountSave)
	r.Post("/account/password", console.AccountPassword)
	r.Post("/account/two-factor", console.TwoFactorBegin)
	r.Post("/account/two-factor/confirm", console.TwoFactorConfirm)
	r.Post("/account/two-factor/disable", console.TwoFactorDisable)
	r.Post("/account/sessions/:id/end", console.SessionEnd)

	r = t.Core(web.RootPage, web.OpenToRoot)
	r.Page("/admin", admin.Overview)
	r.Page("/admin/audit", admin.AuditList)
}
