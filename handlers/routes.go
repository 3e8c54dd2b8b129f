// Package handlers holds the route table. The handlers themselves are in the packages below it.
package handlers

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models"
)

// New gives the whole HTTP surface.
func New(stores *models.Stores, options web.Options) *web.App {
	app := web.NewApp(stores, options)
	t := app.Table
	t.Zone("", web.PublicPage)
	t.Zone("/admin", web.RootPage)
	t.Zone("/api", web.PublicAPI)
	t.Zone("/api/admin", web.AdminAPI)
	t.Zone("/ofrep", web.PublicAPI)
	coreRoutes(t)
	policyRoutes(t)
	userRoutes(t)
	relayRoutes(t, stores)
	nodeRoutes(t)
	accessRoutes(t, stores)
	billingRoutes(t)
	supportRoutes(t)
	app.Mount()
	return app
}
