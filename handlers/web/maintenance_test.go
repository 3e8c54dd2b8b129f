package web_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/web"
)

const (
	maintenance policy = `{"operationalMode":"maintenance"}`
	withMessage policy = `{"operationalMode":"maintenance","maintenanceMessage":"Back at <noon>."}`
	openToView  policy = `{"operationalMode":"maintenance","allowlists":{"view":["web_usage"]}}`
	openToPost  policy = `{"operationalMode":"maintenance","allowlists":{"mutate":["web_usage"]}}`
	openButOff  policy = `{"operationalMode":"maintenance","allowlists":{"view":["web_usage"]},
		"capabilities":{"web_usage":"disabled"}}`
)

func coreRoutes(app *web.App) {
	app.Table.Core(web.PublicPage, web.AlwaysOpen).Page("/always", greet)
	app.Table.Core(web.PublicPage, web.ClosedInMaintenance).Page("/closed", greet)
	app.Table.Core(web.PublicPage, web.OpenToRoot).Page("/for-root", greet)
	app.Table.Core(web.AdminAPI, web.OpenToRoot).Get("/api/for-root", greet)
}

func TestMaintenanceClosesCoreRoutesByTheirOpenness(t *testing.T) {
	t.Parallel()
	run(t, []scenario{
		{name: "always open", policy: maintenance, ask: "GET /always",
			status: 200, headers: headers{"Retry-After": absent}},
		{name: "always open keeps its guard", policy: maintenance, who: user, ask: "GET /admin/settings", status: 403},
		{name: "closed, anonymous", policy: maintenance, ask: "GET /closed", status: 503},
		{name: "closed, root", policy: maintenance, who: root, ask: "GET /closed", status: 503},
		{name: "closed, normal mode", ask: "GET /closed", status: 200},
		{name: "for root, root", policy: maintenance, who: root, ask: "GET /for-root", status: 200},
		{name: "for root, admin token", policy: maintenance, who: adminToken, ask: "GET /api/for-root", status: 200},
		{name: "for root, user", policy: maintenance, who: user, ask: "GET /for-root", status: 503},
		{name: "for root, anonymous", policy: maintenance, ask: "GET /for-root", status: 503},
		{name: "for root, wrong token", policy: maintenance, who: wrongToken, ask: "GET /api/for-root", status: 503},
		{name: "unknown path", policy: maintenance, who: root, ask: "GET /nowhere", status: 503},
	}, coreRoutes)
}

func TestMaintenanceOpensGatedRoutesByItsAllowlists(t *testing.T) {
	t.Parallel()
	run(t, []scenario{
		{name: "not listed", policy: maintenance, who: user, ask: "GET /gated", status: 503},
		{name: "not listed, root", policy: maintenance, who: root, ask: "GET /gated", status: 503},
		{name: "admin keys start open to view", policy: maintenance, who: root, ask: "GET /admin/users", status: 200},
		{name: "admin keys start closed to posts", policy: maintenance, who: root, ask: "POST /admin/users", status: 503},

		{name: "view, GET", policy: openToView, who: user, ask: "GET /gated", status: 200, has: greeting},
		{name: "view, HEAD", policy: openToView, who: user, ask: "HEAD /gated", status: 200},
		{name: "view, post", policy: openToView, who: user, ask: "POST /gated", status: 503},
		{name: "view, a GET that mutates", policy: openToView, who: user, ask: "GET /gated/mutating", status: 503},
		{name: "view, one key of two", policy: openToView, who: user, ask: "GET /gated/both", status: 503},
		{name: "view keeps the guard", policy: openToView, ask: "GET /gated", status: 303, headers: toSignIn},

		{name: "mutate, post", policy: openToPost, who: user, ask: "POST /gated", status: 200, has: greeting},
		{name: "mutate, a GET that mutates", policy: openToPost, who: user, ask: "GET /gated/mutating", status: 200},
		{name: "mutate, GET", policy: openToPost, who: user, ask: "GET /gated", status: 503},

		{name: "listed but off reads as an unknown path", policy: openButOff, who: user, ask: "GET /gated", status: 503},
	}, gatedRoutes)
}

func TestMaintenanceTellsItsMessageAndWhenToRetry(t *testing.T) {
	t.Parallel()
	fiveMinutes := headers{"Retry-After": "300"}
	run(t, []scenario{
		{name: "page", policy: withMessage, ask: "GET /", status: 503, headers: fiveMinutes,
			has: texts{"<html", "Back at &lt;noon&gt;.", `href="/login"`}, lacks: texts{"/admin/settings/mode"}},
		{name: "page shows root the way out", policy: withMessage, who: root, ask: "GET /",
			status: 503, has: texts{`href="/admin/settings/mode"`}, lacks: texts{`href="/login"`}},
		{name: "htmx", policy: withMessage, who: user, htmx: true, ask: "POST /account",
			status: 503, headers: fiveMinutes, has: texts{"Back at &lt;noon&gt;."}, lacks: texts{"<html"}},
		{name: "JSON", policy: withMessage, who: adminToken, ask: "POST /api/admin/users",
			status: 503, headers: fiveMinutes, has: texts{`"code":"maintenance"`, "maintenance. Back at"}},
		{name: "JSON with no message", policy: maintenance, ask: "GET /api/nowhere",
			status: 503, headers: fiveMinutes, has: texts{`"We are down for maintenance."`}},
	})
}

func TestMaintenanceWindowSetsRetryAfterToItsEnd(t *testing.T) {
	t.Parallel()
	s := newSite(t, "")
	start := s.Clock.Now().Add(time.Hour)
	end := start.Add(time.Hour)
	s.Root().Post("/admin/settings/schedules/maintenance",
		"starts_at", start.Format(time.RFC3339), "ends_at", end.Format(time.RFC3339)).Done()
	s.Clock.Set(start)
	require.NoError(t, s.Policy.Tick(t.Context()))

	for _, row := range []struct {
		name string
		now  time.Time
		want string
	}{
		{"at the start", start, "3600"},
		{"part of a second counts whole", end.Add(-1500 * time.Millisecond), "2"},
		{"overdue", end.Add(time.Minute), "1"},
	} {
		s.Clock.Set(row.now)
		assert.Equal(t, row.want, s.Anonymous().Get("/").Is(503).Header.Get("Retry-After"), row.name)
	}
}
