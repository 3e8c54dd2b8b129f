package handlers

import (
	"github.com/stile-console/stile/handlers/admin"
	"github.com/stile-console/stile/handlers/api"
	"github.com/stile-console/stile/handlers/console"
	"github.com/stile-console/stile/handlers/daemon"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/forwarder"
	"github.com/stile-console/stile/internal/nodesync"
	"github.com/stile-console/stile/models/feature"
)

func nodeRoutes(t *web.Table) {
	r := t.Gated(web.UserPage, feature.WebNodes)
	r.Page("/nodes", console.NodeList)
	r.Page("/nodes/entries/:id", console.NodeEntry)
	r.Post("/nodes/reset", console.NodeLinkReset)
	t.Gated(api.LinkOwner, feature.WebNodes).Get("/api/sub/:token", api.SubscriptionLink)

	r = t.Gated(web.UserPage, feature.WebForwarding)
	r.Page("/forwarding", console.ForwardList)
	r.Post("/forwarding", console.ForwardCreate)
	r.Post("/forwarding/:id/delete", console.ForwardDelete)

	// A daemon that gets an error keeps its old users, so nothing may close these.
	r = t.Core(web.PublicAPI, web.AlwaysOpen)
	r.Get("/api/v1/server/UniProxy/config", daemon.Signed(daemon.Config))
	r.Get("/api/v1/server/UniProxy/user", daemon.Signed(daemon.Users))
	r.Post("/api/v1/server/UniProxy/push", daemon.Signed(daemon.Push)).Limit(daemon.BodyLimit)
	r.Post("/api/v1/server/UniProxy/alive", daemon.Signed(daemon.Alive)).Limit(daemon.BodyLimit)
	r.Get("/api/v1/server/UniProxy/alivelist", daemon.Signed(daemon.AliveList))
	r.Post(nodesync.Path, daemon.NodeSync).Limit(daemon.BodyLimit)
	r.Get("/api/v2/server/config", daemon.Signed(daemon.V2nodeConfig))
	r.Post(forwarder.SyncPath, daemon.AgentSync).Limit(daemon.BodyLimit)

	nodePages(t)
	nodeAPI(t)
	profileTemplateRoutes(t)
}

func nodePages(t *web.Table) {
	r := t.Gated(web.RootPage, feature.AdminNodes)
	r.Page("/admin/nodes", admin.NodeList)
	r.Post("/admin/nodes", admin.NodeCreate)
	r.Page("/admin/nodes/:id", admin.NodeShow)
	r.Page("/admin/nodes/:id/holders", admin.NodeHolders)
	r.Page("/admin/nodes/:id/daemon", admin.NodeDaemon)
	r.Page("/admin/nodes/:id/settings", admin.NodeSettings)
	r.Post("/admin/nodes/:id", admin.NodeUpdate)
	r.Post("/admin/nodes/:id/pause", admin.NodePause)
	r.Post("/admin/nodes/:id/rotate-token", admin.NodeRotateToken)
	r.Post("/admin/nodes/:id/delete", admin.NodeDelete)
	r.Post("/admin/nodes/:id/endpoints", admin.EndpointCreate)
	r.Page("/admin/nodes/:id/endpoints/:endpoint_id", admin.EndpointShow)
	r.Post("/admin/nodes/:id/endpoints/:endpoint_id", admin.EndpointUpdate)
	r.Post("/admin/nodes/:id/endpoints/:endpoint_id/pause", admin.EndpointPause)
	r.Post("/admin/nodes/:id/endpoints/:endpoint_id/delete", admin.EndpointDelete)
	r.Page("/admin/agents", admin.AgentList)
	r.Post("/admin/agents", admin.AgentCreate)
	r.Page("/admin/agents/:id", admin.AgentShow)
	r.Page("/admin/agents/:id/holders", admin.AgentHolders)
	r.Page("/admin/agents/:id/settings", admin.AgentSettings)
	r.Post("/admin/agents/:id", admin.AgentUpdate)
	r.Post("/admin/agents/:id/rotate-token", admin.AgentRotateToken)
	r.Post("/admin/agents/:id/delete", admin.AgentDelete)
	r.Post("/admin/agents/:id/rules/:rule_id/delete", admin.AgentRuleDelete)

	r = t.Gated(web.RootPage, feature.AdminUsers, feature.AdminNodes)
	r.Page("/admin/users/:id/node-quotas", admin.GrantMatrix)
	r.Post("/admin/users/:id/node-quotas", admin.GrantApply)
	r.Post("/admin/users/:id/node-quotas/preview", admin.GrantPreview)
	r.Post("/admin/users/:id/node-quotas/cycle", admin.QuotaCycleSave)
	r.Get("/admin/users/:id/node-quotas/reading", admin.QuotaReading)
	r.Get("/admin/users/:id/node-quotas/:node_id", admin.QuotaShow)
	r.Get("/admin/users/:id/node-quotas/:node_id/edit", admin.QuotaEdit)
	r.Post("/admin/users/:id/node-quotas/:node_id", admin.QuotaSave)
	r.Post("/admin/users/:id/traffic/reset", admin.TrafficReset)
}

func nodeAPI(t *web.Table) {
	r := t.Gated(web.AdminAPI, feature.AdminNodes)
	r.Get("/api/admin/nodes", api.NodeList)
	r.Post("/api/admin/nodes", api.NodeCreate)
	r.Get("/api/admin/nodes/:id", api.NodeShow)
	r.Patch("/api/admin/nodes/:id", api.NodeUpdate)
	r.Delete("/api/admin/nodes/:id", api.NodeDelete)
	r.Get("/api/admin/nodes/:id/status", api.NodeStatus)
	r.Post("/api/admin/nodes/:id/rotate-token", api.NodeRotateToken)
	r.Get("/api/admin/nodes/:id/endpoints", api.EndpointList)
	r.Post("/api/admin/nodes/:id/endpoints", api.EndpointCreate)
	r.Get("/api/admin/nodes/:id/endpoints/:endpoint_id", api.EndpointShow)
	r.Patch("/api/admin/nodes/:id/endpoints/:endpoint_id", api.EndpointUpdate)
	r.Delete("/api/admin/nodes/:id/endpoints/:endpoint_id", api.EndpointDelete)
	r.Get("/api/admin/endpoints", api.EndpointList)
	r.Get("/api/admin/endpoints/:endpoint_id", api.EndpointShow)
	r.Patch("/api/admin/endpoints/:endpoint_id", api.EndpointUpdate)
	r.Delete("/api/admin/endpoints/:endpoint_id", api.EndpointDelete)
	r.Get("/api/admin/agents", api.AgentList)
	r.Post("/api/admin/agents", api.AgentCreate)
	r.Get("/api/admin/agents/:id", api.AgentShow)
	r.Patch("/api/admin/agents/:id", api.AgentUpdate)
	r.Delete("/api/admin/agents/:id", api.AgentDelete)
	r.Post("/api/admin/agents/:id/rotate-token", api.AgentRotateToken)
	r.Get("/api/admin/agents/:id/rules", api.AgentRules)

	r = t.Gated(web.AdminAPI, feature.AdminUsers, feature.AdminNodes)
	r.Get("/api/admin/users/:id/grants", api.GrantList)
	r.Put("/api/admin/users/:id/grants", api.GrantApply)
	r.Get("/api/admin/users/:id/node-quotas", api.QuotaList)
	r.Put("/api/admin/users/:id/node-quotas/:node_id", api.QuotaSet)
	r.Get("/api/admin/users/:id/quota-cycle", api.QuotaCycleShow)
	r.Put("/api/admin/users/:id/quota-cycle", api.QuotaCycleSet)
	r.Delete("/api/admin/users/:id/quota-cycle", api.QuotaCycleDelete)
	r.Post("/api/admin/users/:id/traffic/reset", api.TrafficReset)
}
