package handlers

import "github.com/stile-console/stile/handlers/web"

func relayRoutes(*web.App) {}
