package handlers

import (
	"net/http"
	"slices"

	"github.com/stile-console/stile/handlers/admin"
	"github.com/stile-console/stile/handlers/api"
	"github.com/stile-console/stile/handlers/console"
	"github.com/stile-console/stile/handlers/relay"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/feature"
)

func relayRoutes(t *web.Table, stores *models.Stores) {
	dialectRoutes(t)
	relayConsoleRoutes(t)
	relayAdminRoutes(t)
	catalogueRoutes(t)
	relayAPIRoutes(t, stores)
}

func dialectRoutes(t *web.Table) {
	calls := t.Gated(relay.Guard, feature.Relay)
	var paths []string
	for _, root := range known.Roots() {
		t.Zone(root, relay.Guard)
		list := root + dialect.ModelsPath
		calls.Get(list, relay.ListModels)
		calls.Get(list+"/*", relay.GetModel)
		paths = append(paths, root+"/*", list, list+"/*")
	}
	for _, d := range known.Dialects {
		for _, path := range d.Routes() {
			calls.Post(path, relay.Handle(d)).Limit(relay.MaxBodyBytes)
			paths = append(paths, path)
		}
	}
	preflights := t.Core(relay.PreflightGuard, web.AlwaysOpen)
	slices.Sort(paths)
	for _, path := range slices.Compact(paths) {
		preflights.Add(http.MethodOptions, path, relay.Preflight)
	}
}

func relayConsoleRoutes(t *web.Table) {
	r := t.Gated(web.UserPage, feature.WebTokens)
	r.Page("/tokens", console.TokenList)
	r.Post("/tokens", console.TokenCreate)
	r.Page("/tokens/:id", console.TokenShow)
	r.Post("/tokens/:id", console.TokenSave)
	r.Post("/tokens/:id/snippets", console.TokenSnippets)
	r.Post("/tokens/:id/delete", console.TokenDelete)

	t.Gated(web.UserPage, feature.WebModels).Page("/models", console.ModelList)

	r = t.Gated(web.UserPage, feature.WebUsage)
	r.Page("/usage", console.UsageShow)
	r.Page("/usage/statement", console.UsageStatement)
	r.Page("/usage/refusals", console.UsageRefusals)
	r.Page("/usage/events/:id", console.UsageEvent)
	r.Get("/usage/export", console.UsageExport)

	r = t.Gated(web.UserPage, feature.WebChat, feature.Relay)
	r.Page("/chat", console.ChatShow)
	r.Post("/chat", console.ChatSend)
	r.Page("/chat/:id", console.ChatShow)
	r.Post("/chat/:id", console.ChatSend)
	r.Post("/chat/:id/delete", console.ChatDelete)
}

func relayAdminRoutes(t *web.Table) {
	r := t.Gated(web.RootPage, feature.AdminChannels)
	r.Page("/admin/channels", admin.ChannelList)
	r.Post("/admin/channels", admin.ChannelCreate)
	r.Post("/admin/channels/models", admin.ChannelFetchModels)
	r.Post("/admin/channels/address", admin.ChannelPreviewAddress)
	r.Page("/admin/channels/:id", admin.ChannelShow)
	r.Post("/admin/channels/:id", admin.ChannelSave)
	r.Post("/admin/channels/:id/test", admin.ChannelTest)
	r.Post("/admin/channels/:id/delete", admin.ChannelDelete)

	r = t.Gated(web.RootPage, feature.AdminChannelGroups)
	r.Page("/admin/channel-groups", admin.ChannelGroupList)
	r.Post("/admin/channel-groups", admin.ChannelGroupCreate)
	r.Post("/admin/channel-groups/:id", admin.ChannelGroupUpdate)
	r.Post("/admin/channel-groups/:id/delete", admin.ChannelGroupDelete)
	r.Page("/admin/channel-groups/routes", admin.ModelRouteList)
	r.Post("/admin/channel-groups/routes", admin.ModelRouteCreate)
	r.Post("/admin/channel-groups/routes/:id", admin.ModelRouteUpdate)
	r.Post("/admin/channel-groups/routes/:id/delete", admin.ModelRouteDelete)

	r = t.Gated(web.RootPage, feature.AdminModels)
	r.Page("/admin/models", admin.PriceList)
	r.Post("/admin/models", admin.PriceCreate)
	r.Get("/admin/models/fields", admin.PriceFurtherFields)
	r.Post("/admin/models/example", admin.PriceExample)
	r.Post("/admin/models/:id", admin.PriceUpdate)
	r.Post("/admin/models/:id/delete", admin.PriceDelete)

	r = t.Gated(web.RootPage, feature.AdminUsage)
	r.Page("/admin/usage", admin.UsageShow)
	r.Page("/admin/usage/events/:id", admin.UsageEvent)
	r.Get("/admin/usage/export", admin.UsageExport)

	r = t.Gated(web.RootPage, feature.AdminUsers)
	r.Page("/admin/users/:id/usage", admin.UserUsage)
	r.Post("/admin/users/:id/balance", admin.UserAdjustBalance)
	r.Post("/admin/users/:id/tokens/:token_id/delete", admin.UserTokenDelete)
}

func relayAPIRoutes(t *web.Table, s *models.Stores) {
	t.Zone("/api/usage", api.UsageGuard)
	r := t.Gated(api.UsageGuard, feature.WebUsage)
	r.Get("/api/usage/windows", api.UsageWindows)
	r.Get("/api/usage/events", api.UsageEvents)
	r.Get("/api/usage/refusals", api.UsageRefusals)

	r = t.Gated(web.AdminAPI, feature.AdminUsers)
	r.Get("/api/admin/users/:id/balance", api.BalanceRead)
	r.Post("/api/admin/users/:id/balance", api.BalanceAdjust)
	r.Get("/api/admin/users/:id/can-call", api.UserCanCall)
	r.Get("/api/admin/users/:id/tokens", api.TokenList)
	r.Post("/api/admin/users/:id/tokens", api.TokenCreate)
	r.Get("/api/admin/users/:id/tokens/:token_id", api.TokenRead)
	r.Patch("/api/admin/users/:id/tokens/:token_id", api.TokenUpdate)
	r.Delete("/api/admin/users/:id/tokens/:token_id", api.TokenDelete)

	t.Gated(web.AdminAPI, feature.AdminUsage).Get("/api/admin/usage", api.SiteUsage)

	r = t.Gated(web.AdminAPI, feature.AdminChannels)
	api.Collection(r, "/api/admin/channels", s.Channels.List, s.Channels.Get, s.Channels.Create, s.Channels.Update, s.Channels.Delete)
	r.Post("/api/admin/channels/:id/test", api.ChannelTest)

	r = t.Gated(web.AdminAPI, feature.AdminChannelGroups)
	api.Collection(r, "/api/admin/channel-groups", s.Channels.ListGroups, s.Channels.GetGroup, s.Channels.CreateGroup, s.Channels.UpdateGroup, s.Channels.DeleteGroup)
	api.Collection(r, "/api/admin/model-routes", s.Channels.ListRoutes, s.Channels.GetRoute, s.Channels.CreateRoute, s.Channels.UpdateRoute, s.Channels.DeleteRoute)

	r = t.Gated(web.AdminAPI, feature.AdminModels)
	api.Collection(r, "/api/admin/prices", s.Prices.List, s.Prices.Get, s.Prices.Create, s.Prices.Update, s.Prices.Delete)
}
