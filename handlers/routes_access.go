package handlers

import (
	"github.com/stile-console/stile/handlers/admin"
	"github.com/stile-console/stile/handlers/api"
	"github.com/stile-console/stile/handlers/console"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/feature"
)

func accessRoutes(t *web.Table, s *models.Stores) {
	r := t.Gated(web.UserPage, feature.WebTeams)
	r.Page("/teams", console.TeamList)
	r.Page("/teams/join/:code", console.TeamInvitation)
	r.Post("/teams/join/:code", console.TeamJoin)
	r.Page("/teams/:id", console.TeamShow)
	r.Post("/teams/:id/leave", console.TeamLeave)
	r.Post("/teams/:id/invites", console.TeamInvite)
	r.Post("/teams/:id/invites/:invite_id/delete", console.TeamEndInvite)
	r.Post("/teams/:id/members/:user_id/role", console.TeamSetRole)
	r.Post("/teams/:id/members/:user_id/delete", console.TeamRemoveMember)

	t.Gated(web.RootPage, feature.AdminUsers, feature.AdminAccess).Page("/admin/users/:id/access", admin.AccessShow)
	t.Gated(web.AdminAPI, feature.AdminUsers, feature.AdminAccess).Get("/api/admin/users/:id/access", api.AccessExplain)
	accessPages(t.Gated(web.RootPage, feature.AdminAccess))
	accessAPI(t.Gated(web.AdminAPI, feature.AdminAccess), s)
}

func accessPages(r web.Group) {
	r.Page("/admin/plans", admin.PlanList)
	r.Page("/admin/plans/new", admin.PlanNew)
	r.Post("/admin/plans", admin.PlanCreate)
	r.Page("/admin/plans/:id", admin.PlanShow)
	r.Post("/admin/plans/:id", admin.PlanUpdate)
	r.Post("/admin/plans/:id/apply", admin.PlanApply)
	r.Post("/admin/plans/:id/delete", admin.PlanDelete)

	r.Page("/admin/subscriptions", admin.SubscriptionList)
	r.Post("/admin/subscriptions", admin.SubscriptionAssign)
	r.Page("/admin/subscriptions/:id", admin.SubscriptionShow)
	r.Post("/admin/subscriptions/:id/renew", admin.SubscriptionRenew)
	r.Post("/admin/subscriptions/:id/end", admin.SubscriptionSetEnd)
	r.Post("/admin/subscriptions/:id/change-plan", admin.SubscriptionChangePlan)
	r.Post("/admin/subscriptions/:id/cancel", admin.SubscriptionCancel)

	r.Page("/admin/teams", admin.TeamList)
	r.Post("/admin/teams", admin.TeamCreate)
	r.Page("/admin/teams/:id", admin.TeamShow)
	r.Post("/admin/teams/:id", admin.TeamUpdate)
	r.Post("/admin/teams/:id/status", admin.TeamSetStatus)
	r.Post("/admin/teams/:id/delete", admin.TeamDelete)
	r.Post("/admin/teams/:id/members", admin.TeamAddMember)
	r.Post("/admin/teams/:id/members/:user_id/role", admin.TeamSetRole)
	r.Post("/admin/teams/:id/members/:user_id/delete", admin.TeamRemoveMember)

	r.Page("/admin/entitlements", admin.EntitlementList)
	r.Post("/admin/entitlements", admin.EntitlementGrant)
	r.Post("/admin/entitlements/:id/revoke", admin.EntitlementRevoke)
	r.Page("/admin/entitlements/promotions", admin.PromotionList)
	r.Post("/admin/entitlements/promotions/:id/revoke", admin.PromotionRevoke)
}

func accessAPI(r web.Group, s *models.Stores) {
	r.Get("/api/admin/plans", api.PlanList)
	api.Editable(r, "/api/admin/plans", s.Plans.Get, s.Plans.Create, s.Plans.Update)
	r.Delete("/api/admin/plans/:id", api.PlanDelete)
	r.Get("/api/admin/plans/:id/earnings", api.PlanEarnings)
	r.Get("/api/admin/plans/:id/apply", api.PlanPreview)
	r.Post("/api/admin/plans/:id/apply", api.PlanApply)

	r.Get("/api/admin/subscriptions", api.SubscriptionList)
	r.Post("/api/admin/subscriptions", api.SubscriptionCreate)
	r.Get("/api/admin/subscriptions/:id", api.SubscriptionShow)
	r.Patch("/api/admin/subscriptions/:id", api.SubscriptionUpdate)
	r.Get("/api/admin/subscriptions/:id/terms", api.SubscriptionTerms)
	r.Post("/api/admin/subscriptions/:id/renew", api.SubscriptionRenew)
	r.Post("/api/admin/subscriptions/:id/change-plan", api.SubscriptionChangePlan)
	r.Post("/api/admin/subscriptions/:id/cancel", api.SubscriptionCancel)

	r.Get("/api/admin/teams", api.TeamList)
	r.Post("/api/admin/teams", api.TeamCreate)
	r.Get("/api/admin/teams/:id", api.TeamShow)
	r.Patch("/api/admin/teams/:id", api.TeamUpdate)
	r.Delete("/api/admin/teams/:id", api.TeamDelete)
	r.Get("/api/admin/teams/:id/members", api.TeamMembers)
	r.Post("/api/admin/teams/:id/members", api.TeamAddMember)
	r.Patch("/api/admin/teams/:id/members/:user_id", api.TeamSetRole)
	r.Delete("/api/admin/teams/:id/members/:user_id", api.TeamRemoveMember)

	r.Get("/api/admin/entitlements", api.EntitlementList)
	r.Post("/api/admin/entitlements", api.EntitlementCreate)
	r.Get("/api/admin/entitlements/:id", api.EntitlementShow)
	r.Patch("/api/admin/entitlements/:id", api.EntitlementUpdate)
	r.Delete("/api/admin/entitlements/:id", api.EntitlementDelete)
	r.Post("/api/admin/entitlements/:id/revoke", api.EntitlementRevoke)
	r.Get("/api/admin/promotions", api.PromotionList)
	r.Post("/api/admin/promotions/:id/revoke", api.PromotionRevoke)
}
