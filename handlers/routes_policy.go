package handlers

import (
	"github.com/stile-console/stile/handlers/admin"
	"github.com/stile-console/stile/handlers/api"
	"github.com/stile-console/stile/handlers/web"
)

func policyRoutes(t *web.Table) {
	r := t.Core(web.RootPage, web.AlwaysOpen)
	r.Page("/admin/settings", admin.FeatureMatrix)
	r.Post("/admin/settings/features/:key", admin.FeatureSet)
	r.Post("/admin/settings/defaults", admin.FeatureRestoreDefaults)
	r.Page("/admin/settings/mode", admin.ModeShow)
	r.Post("/admin/settings/mode", admin.ModeSet)
	r.Post("/admin/settings/maintenance", admin.MaintenanceSave)
	r.Page("/admin/settings/schedules", admin.ScheduleList)
	r.Post("/admin/settings/schedules/state", admin.ScheduleState)
	r.Post("/admin/settings/schedules/maintenance", admin.ScheduleMaintenance)
	r.Post("/admin/settings/schedules/:id/cancel", admin.ScheduleCancel)
	r.Page("/admin/settings/history", admin.PolicyHistory)
	r.Post("/admin/settings/history/restore", admin.PolicyRestore)
	r.Page("/admin/settings/inspector", admin.Inspector)
	r.Page("/admin/settings/programs", admin.ProgramsShow)
	r.Post("/admin/settings/programs/capabilities", admin.CapabilityAdd)
	r.Post("/admin/settings/programs/capabilities/:key/remove", admin.CapabilityRemove)
	r.Post("/admin/settings/programs/keys", admin.PolicyKeyIssue)
	r.Post("/admin/settings/programs/keys/:id/revoke", admin.PolicyKeyRevoke)
	r.Page("/admin/settings/general", admin.GeneralShow)
	r.Post("/admin/settings/general", admin.GeneralSave)

	r = t.Core(web.AdminAPI, web.AlwaysOpen)
	r.Get("/api/admin/policy", api.PolicyRead)
	r.Patch("/api/admin/policy", api.PolicyUpdate)
	r.Delete("/api/admin/policy", api.PolicyRestoreDefaults)

	t.Core(api.PolicyReader, web.AlwaysOpen).Get("/api/policy", api.PolicyVisible)
	r = t.Core(api.FlagReader, web.AlwaysOpen)
	r.Post("/ofrep/v1/evaluate/flags", api.FlagsEvaluate)
	r.Post("/ofrep/v1/evaluate/flags/:key", api.FlagEvaluate)
}
