package handlers

import (
	"github.com/stile-console/stile/handlers/admin"
	"github.com/stile-console/stile/handlers/api"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/feature"
)

func catalogueRoutes(t *web.Table) {
	r := t.Gated(web.RootPage, feature.AdminModels)
	r.Post("/admin/models/from-catalogue", admin.PriceAcceptOffer)
	r.Page("/admin/models/catalogue", admin.CatalogueShow)
	r.Post("/admin/models/catalogue", admin.CatalogueSettle)
	r.Post("/admin/models/catalogue/delete", admin.CatalogueDelete)

	r = t.Gated(web.RootPage, feature.AdminChannels, feature.AdminModels)
	r.Post("/admin/channels/:id/prices", admin.ChannelAcceptOffer)

	r = t.Gated(web.AdminAPI, feature.AdminModels)
	r.Post("/api/admin/prices/from-catalogue", api.PricesFromCatalogue)
	r.Get("/api/admin/prices/catalogue", api.CatalogueRead)
	r.Post("/api/admin/prices/catalogue", api.CatalogueSettle)
	r.Delete("/api/admin/prices/catalogue", api.CatalogueDelete)
}
