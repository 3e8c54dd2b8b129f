package handlers

import (
	"github.com/stile-console/stile/handlers/admin"
	"github.com/stile-console/stile/handlers/api"
	"github.com/stile-console/stile/handlers/console"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/feature"
)

func billingRoutes(t *web.Table) {
	r := t.Gated(web.UserPage, feature.Billing)
	r.Page("/subscription", console.SubscriptionShow)
	r.Post("/subscription/cancel", console.SubscriptionCancel)
	r.Page("/subscription/plans/:id", console.PlanQuote)
	r.Post("/subscription/plans/:id", console.PlanBuy)
	r.Post("/subscription/plans/:id/trial", console.PlanTry)
	r.Post("/subscription/plans/:id/auto-renew", console.RenewalStart)
	r.Post("/subscription/auto-renew/stop", console.RenewalStop)
	r.Page("/topup", console.TopUpShow)
	r.Post("/topup", console.TopUpOrder)
	r.Post("/topup/redeem", console.CodeRedeem)
	r.Page("/topup/orders", console.OrderList)
	r.Page("/pay/:id", console.OrderShow)
	r.Post("/pay/:id/cancel", console.OrderCancel)
	r.Post("/pay/:id/test", console.OrderPayTest)

	r = t.Gated(web.PublicAPI, feature.Billing)
	for _, gateway := range billing.Gateways {
		path := billing.NoticeRoute(gateway.Info().Kind) + ":id"
		r.Post(path, api.PaymentNotice(gateway))
		if gateway.Info().Notices.AsForm {
			r.Get(path, api.PaymentNotice(gateway)).Mutates()
		}
	}

	r = t.Gated(web.RootPage, feature.Billing)
	r.Page("/admin/orders", admin.OrderList).Counts(admin.OrdersAwaiting)
	r.Get("/admin/orders/export", admin.OrderExport)
	r.Page("/admin/orders/:id", admin.OrderShow)
	r.Post("/admin/orders/:id/approve", admin.OrderApprove)
	r.Post("/admin/orders/:id/reject", admin.OrderReject)
	r.Post("/admin/orders/:id/settle", admin.OrderSettle)
	r.Post("/admin/orders/:id/refund", admin.OrderRefund)
	r.Page("/admin/codes", admin.CodeList)
	r.Post("/admin/codes", admin.CodeCreate)
	r.Get("/admin/codes/export", admin.CodeExport)
	r.Post("/admin/codes/delete-batch", admin.CodeDeleteBatch)
	r.Post("/admin/codes/:id/delete", admin.CodeDelete)
	r.Page("/admin/payments", admin.MethodList)
	r.Post("/admin/payments", admin.MethodCreate)
	r.Page("/admin/payments/:id", admin.MethodShow)
	r.Post("/admin/payments/:id", admin.MethodSave)
	r.Post("/admin/payments/:id/delete", admin.MethodDelete)
	t.Gated(web.RootPage, feature.Billing, feature.AdminUsers).Page("/admin/users/:id/billing", admin.UserBilling)

	r = t.Gated(web.AdminAPI, feature.Billing)
	r.Get("/api/admin/orders", api.OrderList)
	r.Get("/api/admin/orders/:id", api.OrderRead)
	r.Post("/api/admin/orders/:id/approve", api.OrderApprove)
	r.Post("/api/admin/orders/:id/reject", api.OrderReject)
	r.Post("/api/admin/orders/:id/settle", api.OrderSettle)
	r.Post("/api/admin/orders/:id/refund", api.OrderRefund)
	r.Get("/api/admin/codes", api.CodeList)
	r.Post("/api/admin/codes", api.CodeCreate)
	r.Get("/api/admin/codes/:id", api.CodeRead)
	r.Patch("/api/admin/codes/:id", api.CodeUpdate)
	r.Delete("/api/admin/codes/:id", api.CodeDelete)
}
