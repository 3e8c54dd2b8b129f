package web_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/feature"
)

const (
	comingSoon       policy = `{"capabilities":{"web_usage":"coming_soon"}}`
	disabled         policy = `{"capabilities":{"web_usage":"disabled"}}`
	hidden           policy = `{"capabilities":{"web_usage":"hidden"}}`
	soonAndDisabled  policy = `{"capabilities":{"web_usage":"coming_soon","tickets":"disabled"}}`
	secondDisabled   policy = `{"capabilities":{"tickets":"disabled"}}`
	entitledOnly     policy = `{"audiences":{"web_usage":"entitled"}}`
	entitledOnlySoon policy = `{"audiences":{"web_usage":"entitled"},"capabilities":{"web_usage":"coming_soon"}}`
)

// gatedRoutes adds one route of each kind behind web_usage.
func gatedRoutes(app *web.App) {
	pages := app.Table.Gated(web.UserPage, feature.WebUsage)
	pages.Page("/gated", greet)
	pages.Post("/gated", greet).Limit(8)
	pages.Page("/gated/items/:id", greet)
	pages.Get("/gated/fragment", greet)
	pages.Get("/gated/mutating", greet).Mutates()
	app.Table.Gated(web.UserPage, feature.WebUsage, feature.Tickets).Page("/gated/both", greet)
	app.Table.Gated(web.RootPage, feature.WebUsage).Page("/admin/gated", greet)
	app.Table.Gated(web.AdminAPI, feature.WebUsage).Get("/api/gated", greet)
}

var (
	greeting = texts{"hello "}
	teaser   = texts{"This is coming soon."}
	nothing  = texts{"There is nothing here."}
)

func TestGateAnswersByStateAndKindOfRoute(t *testing.T) {
	t.Parallel()
	run(t, []scenario{
		{name: "enabled, page", who: user, ask: "GET /gated", status: 200, has: greeting},
		{name: "enabled, post", who: user, ask: "POST /gated", status: 200, has: greeting},

		{name: "soon, page", policy: comingSoon, who: user, ask: "GET /gated",
			status: 200, has: teaser, lacks: greeting, headers: headers{"HX-Refresh": absent}},
		{name: "soon, page through htmx", policy: comingSoon, who: user, htmx: true, ask: "GET /gated",
			status: 200, lacks: greeting, headers: headers{"HX-Refresh": "true"}},
		{name: "soon, root gets the teaser too", policy: comingSoon, who: root, ask: "GET /gated",
			status: 200, has: teaser, lacks: greeting},
		{name: "soon, fragment", policy: comingSoon, who: user, ask: "GET /gated/fragment", status: 404, lacks: teaser},
		{name: "soon, post", policy: comingSoon, who: user, ask: "POST /gated", status: 404, lacks: teaser},
		{name: "soon, admin token", policy: comingSoon, who: adminToken, ask: "GET /api/gated",
			status: 409, has: texts{`"code":"coming_soon"`}},
		{name: "soon, root's session on the API", policy: comingSoon, who: root, ask: "GET /api/gated", status: 404},

		{name: "disabled, page", policy: disabled, who: user, ask: "GET /gated", status: 404, has: nothing},
		{name: "disabled, root", policy: disabled, who: root, ask: "GET /gated", status: 404, has: nothing},
		{name: "disabled, admin token", policy: disabled, who: adminToken, ask: "GET /api/gated", status: 404},
		{name: "hidden, page", policy: hidden, who: user, ask: "GET /gated", status: 404, has: nothing},
		{name: "hidden, post through htmx", policy: hidden, who: user, htmx: true, ask: "POST /gated",
			status: 404, has: texts{"switched off", "Reload the page"}, lacks: texts{"<html"}},

		{name: "two keys, both on", who: user, ask: "GET /gated/both", status: 200, has: greeting},
		{name: "two keys, the second off", policy: secondDisabled, who: user, ask: "GET /gated/both", status: 404},
		{name: "two keys, off wins over soon", policy: soonAndDisabled, who: user, ask: "GET /gated/both",
			status: 404, lacks: teaser},

		{name: "entitled only, user", policy: entitledOnly, who: user, ask: "GET /gated", status: 404},
		{name: "entitled only, root", policy: entitledOnly, who: root, ask: "GET /gated", status: 200, has: greeting},
		{name: "entitled only, admin token", policy: entitledOnly, who: adminToken, ask: "GET /api/gated", status: 200},
		{name: "entitled only, no teaser for others", policy: entitledOnlySoon, who: user, ask: "GET /gated",
			status: 404, lacks: teaser},
	}, gatedRoutes)
}

// Each row would fail two checks, and the status tells which ran first.
func TestChecksRunInTheirOrder(t *testing.T) {
	t.Parallel()
	const tooLong = "more than eight bytes"
	run(t, []scenario{
		{name: "maintenance before sign-in", policy: maintenance, ask: "GET /gated", status: 503},
		{name: "maintenance before the token", policy: maintenance, who: wrongToken, ask: "GET /api/gated", status: 503},
		{name: "maintenance before the role", policy: maintenance, who: user, ask: "GET /admin", status: 503},
		{name: "maintenance before the origin", policy: maintenance, who: user, ask: "POST /gated", send: crossSite,
			status: 503},
		{name: "sign-in before the origin", ask: "POST /gated", send: crossSite, status: 303, headers: toSignIn},
		{name: "sign-in before the gate", policy: hidden, ask: "GET /gated", status: 303, headers: toSignIn},
		{name: "sign-in before the teaser", policy: comingSoon, ask: "GET /gated", status: 303, headers: toSignIn},
		{name: "sign-in before the id", ask: "GET /gated/items/x", status: 303, headers: toSignIn},
		{name: "sign-in before the body's limit", ask: "POST /gated", body: tooLong, status: 303, headers: toSignIn},
		{name: "token before the gate", policy: comingSoon, who: wrongToken, ask: "GET /api/gated", status: 401},
		{name: "role before the gate", policy: hidden, who: user, ask: "GET /admin/gated", status: 403},
		{name: "origin before the gate", policy: hidden, who: user, ask: "POST /gated", send: crossSite, status: 403},
		{name: "gate before the id", policy: comingSoon, who: user, ask: "GET /gated/items/x", status: 200, has: teaser},
		{name: "gate before the body's limit", policy: hidden, who: user, ask: "POST /gated", body: tooLong, status: 404},
		{name: "body's limit before the handler", who: user, ask: "POST /gated", body: tooLong, status: 413},
	}, gatedRoutes)
}

func TestGateCountsItsRefusals(t *testing.T) {
	t.Parallel()
	s := newSite(t, soonAndDisabled, gatedRoutes)
	for _, path := range []string{"/gated", "/gated/fragment", "/tickets", "/account", "/nowhere"} {
		s.client(user).Get(path)
	}
	metrics := s.Token().Get("/metrics").Is(200).Body
	assert.Contains(t, metrics, `stile_gate_refusals_total{capability="web_usage",reason="coming_soon"} 2`+"\n")
	assert.Contains(t, metrics, `stile_gate_refusals_total{capability="tickets",reason="disabled"} 1`+"\n")
	assert.NotContains(t, metrics, `stile_gate_refusals_total{capability="core"`)
}

func TestTableRefusesARouteDeclaredTwice(t *testing.T) {
	t.Parallel()
	group := newSite(t, "").App.Table.Core(web.PublicPage, web.AlwaysOpen)
	assert.PanicsWithValue(t, "route declared twice: GET /login", func() { group.Get("/login", greet) })
}
