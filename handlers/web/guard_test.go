package web_test

import (
	"testing"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/handlers/web"
)

func guardedRoutes(app *web.App) {
	for path, guard := range map[string]*web.Guard{
		"/public-page": web.PublicPage,
		"/user-page":   web.UserPage,
		"/root-page":   web.RootPage,
		"/public-api":  web.PublicAPI,
		"/admin-api":   web.AdminAPI,
	} {
		group := app.Table.Core(guard, web.AlwaysOpen)
		group.Page(path, greet)
		group.Post(path, greet)
	}
}

var (
	toSignIn     = headers{"Location": "/login"}
	unauthorized = texts{`"code":"unauthorized"`}
)

func TestPageGuardsAdmitByTheSessionAlone(t *testing.T) {
	t.Parallel()
	run(t, []scenario{
		{name: "public, anonymous", ask: "GET /public-page", status: 200, has: texts{"hello stranger"}},
		{name: "public, user", who: user, ask: "GET /public-page", status: 200, has: texts{"hello otter"}},
		{name: "public, disabled user", who: disabledUser, ask: "GET /public-page",
			status: 200, has: texts{"hello stranger"}},

		{name: "user, user", who: user, ask: "GET /user-page", status: 200, has: texts{"hello otter"}},
		{name: "user, root", who: root, ask: "GET /user-page", status: 200, has: texts{"hello root"}},
		{name: "user, anonymous", ask: "GET /user-page", status: 303, headers: toSignIn},
		{name: "user, anonymous post", ask: "POST /user-page", status: 303, headers: toSignIn},
		{name: "user, anonymous HEAD", ask: "HEAD /user-page", status: 303, headers: toSignIn},
		{name: "user, anonymous through htmx", htmx: true, ask: "POST /user-page",
			status: 401, headers: headers{"HX-Redirect": "/login", "Location": absent}},
		{name: "user, disabled user", who: disabledUser, ask: "GET /user-page", status: 303, headers: toSignIn},
		{name: "user, admin token", who: adminToken, ask: "GET /user-page", status: 303, headers: toSignIn},

		{name: "root, root", who: root, ask: "POST /root-page", status: 200, has: texts{"hello root"}},
		{name: "root, anonymous", ask: "GET /root-page", status: 303, headers: toSignIn},
		{name: "root, admin token", who: adminToken, ask: "GET /root-page", status: 303, headers: toSignIn},
		{name: "root, user", who: user, ask: "GET /root-page",
			status: 403, has: texts{"<html", "Only root may open this."}},
		{name: "root, user through htmx", who: user, htmx: true, ask: "POST /root-page",
			status: 403, has: texts{"Only root may open this."}, lacks: texts{"<html"}},
	}, guardedRoutes)
}

func TestAPIGuardsAdmitTheAdminTokenOrRoot(t *testing.T) {
	t.Parallel()
	const token = handlertest.AdminToken
	run(t, []scenario{
		{name: "public, a session is not read", who: root, ask: "GET /public-api",
			status: 200, has: texts{"hello stranger"}},
		{name: "public, a token is not read", who: wrongToken, ask: "GET /public-api",
			status: 200, has: texts{"hello stranger"}},

		{name: "admin token", who: adminToken, ask: "POST /admin-api", status: 200, has: texts{"hello token"}},
		{name: "root", who: root, ask: "POST /admin-api", status: 200, has: texts{"hello root"}},
		{name: "user", who: user, ask: "GET /admin-api", status: 403, has: texts{`"code":"forbidden"`}},
		{name: "disabled user", who: disabledUser, ask: "GET /admin-api", status: 401, has: unauthorized},
		{name: "anonymous", ask: "GET /admin-api", status: 401, has: unauthorized, headers: headers{"Location": absent}},
		{name: "wrong token", who: wrongToken, ask: "GET /admin-api",
			status: 401, has: unauthorized, lacks: texts{"not-the-admin-token"}},
		{name: "wrong token beside root's session", who: root, ask: "GET /admin-api",
			send: headers{"Authorization": "Bearer wrong"}, status: 401, has: unauthorized},
		{name: "token beside a user's session", who: user, ask: "GET /admin-api",
			send: headers{"Authorization": "Bearer " + token}, status: 200, has: texts{"hello token"}},

		{name: "scheme in any case, token padded", ask: "GET /admin-api",
			send: headers{"Authorization": "bEARER  " + token + " "}, status: 200},
		{name: "token in X-API-Key", ask: "GET /admin-api", send: headers{"X-API-Key": token}, status: 200},
		{name: "Authorization wins over X-API-Key", who: wrongToken, ask: "GET /admin-api",
			send: headers{"X-API-Key": token}, status: 401},
		{name: "another scheme", ask: "GET /admin-api", send: headers{"Authorization": "Basic " + token}, status: 401},
		{name: "token cut short", ask: "GET /admin-api", send: headers{"X-API-Key": token[:len(token)-1]}, status: 401},
		{name: "token with more", ask: "GET /admin-api", send: headers{"X-API-Key": token + "x"}, status: 401},
		{name: "token in the query", ask: "GET /admin-api?token=" + token, status: 401},
	}, guardedRoutes)
}

func TestAdminAPITakesNoTokenWhenNoneIsSet(t *testing.T) {
	t.Parallel()
	run(t, []scenario{
		{name: "empty token", ask: "GET /admin-api", send: headers{"Authorization": "Bearer "}, status: 401},
		{name: "any token", who: adminToken, ask: "GET /admin-api", status: 401},
		{name: "root", who: root, ask: "GET /admin-api", status: 200},
	}, guardedRoutes, func(app *web.App) { app.Options.AdminToken = "" })
}

func TestUnknownPathsAnswerAsTheirZoneDoes(t *testing.T) {
	t.Parallel()
	page, json := texts{"<html", "There is nothing here."}, texts{`"code":"not_found"`}
	run(t, []scenario{
		{name: "top", ask: "GET /nowhere", status: 404, has: page, lacks: texts{"nowhere"}},
		{name: "admin, anonymous", ask: "GET /admin/nowhere", status: 303, headers: toSignIn},
		{name: "admin, user", who: user, ask: "GET /admin/nowhere", status: 403},
		{name: "admin, root", who: root, ask: "GET /admin/nowhere", status: 404, has: page, lacks: texts{"nowhere"}},
		{name: "only starts like admin", ask: "GET /administer", status: 404, has: page},
		{name: "api", ask: "GET /api/nowhere", status: 404, has: json},
		{name: "api itself", ask: "GET /api", status: 404, has: json},
		{name: "admin api, anonymous", ask: "GET /api/admin/nowhere", status: 401, has: unauthorized},
		{name: "admin api, token", who: adminToken, ask: "GET /api/admin/nowhere", status: 404, has: json},
		{name: "another method", who: user, ask: "DELETE /account", status: 404, headers: headers{"Allow": absent}},
		{name: "OPTIONS", who: user, ask: "OPTIONS /account", status: 404, headers: headers{"Allow": absent}},
		{name: "a target that is no path", ask: "OPTIONS *", status: 404, has: page},
	})
}

func TestSecurityHeadersAreOnEveryReply(t *testing.T) {
	t.Parallel()
	want := headers{
		"Content-Security-Policy": "default-src 'self'; img-src 'self' data:; object-src 'none'; " +
			"base-uri 'none'; frame-ancestors 'none'",
		"X-Content-Type-Options": "nosniff",
		"Referrer-Policy":        "same-origin",
		"Cache-Control":          "no-store",
	}
	run(t, []scenario{
		{name: "page", who: user, ask: "GET /account", status: 200, headers: want},
		{name: "JSON", who: adminToken, ask: "GET /api/admin/users", status: 200, headers: want},
		{name: "redirect", ask: "GET /account", status: 303, headers: want},
		{name: "refusal", who: user, ask: "GET /admin", status: 403, headers: want},
		{name: "unknown path", ask: "GET /nowhere", status: 404, headers: want},
		{name: "maintenance", policy: maintenance, ask: "GET /", status: 503, headers: want},
	})
}
