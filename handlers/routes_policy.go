package handlers

import "github.com/stile-console/stile/handlers/web"

func policyRoutes(*web.Table) {}
