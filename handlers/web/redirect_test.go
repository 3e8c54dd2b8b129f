package web_test

import (
	"net/http"
	"testing"

	"github.com/a-h/templ"
	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/handlers/web"
)

func actionRoutes(app *web.App) {
	group := app.Table.Core(web.PublicPage, web.AlwaysOpen)
	group.Post("/done", func(c *web.Context) error { return c.Done("/status", "Kept %s.", c.Form().Text("name")) })
	group.Post("/back", func(c *web.Context) error { return c.Back("/fallback", "Saved.") })
	group.Get("/part", func(c *web.Context) error { return c.Show(templ.Raw("<p>part</p>")) })
}

func TestDoneRedirectsInTheCallersWay(t *testing.T) {
	t.Parallel()
	run(t, []scenario{
		{name: "plain form", ask: "POST /done",
			status: 303, headers: headers{"Location": "/status", "HX-Redirect": absent}},
		{name: "htmx", htmx: true, ask: "POST /done",
			status: 204, headers: headers{"HX-Redirect": "/status", "Location": absent}},
	}, actionRoutes)
}

func TestBackKeepsOnlyALocalPathOfTheReferer(t *testing.T) {
	t.Parallel()
	var rows []scenario
	for _, row := range []struct{ name, referer, want string }{
		{"own page with its filters", "http://example.com/admin/users?q=otter#top", "/admin/users?q=otter"},
		{"none", "", "/fallback"},
		{"another site", "https://elsewhere.example/list", "/list"},
		{"host with no path", "//elsewhere.example", "/fallback"},
		{"path that reads as a host", "http://example.com//elsewhere.example", "/fallback"},
		{"the same, escaped", "http://example.com/%2Felsewhere.example", "/fallback"},
		{"backslash", `http://example.com/\elsewhere.example`, "/%5Celsewhere.example"},
		{"relative path", "elsewhere.example/list", "/fallback"},
		{"another scheme", "mailto:otter@example.com", "/fallback"},
		{"no URL", "http://example.com/%zz", "/fallback"},
	} {
		rows = append(rows, scenario{
			name: row.name, ask: "POST /back", send: headers{"Referer": row.referer},
			status: 303, headers: headers{"Location": row.want},
		})
	}
	run(t, rows, actionRoutes)
}

func TestToastShowsOnceOnTheNextWholePage(t *testing.T) {
	t.Parallel()
	browser := newSite(t, "", actionRoutes).Anonymous()
	browser.Post("/done", "name", `<b>水獭</b>; "100%"`).Done()

	fragment := browser.HX().Get("/part").Is(http.StatusOK)
	assert.Equal(t, "<p>part</p>", fragment.Body)
	assert.Equal(t, "HX-Request", fragment.Header.Get("Vary"))

	assert.Equal(t, `Kept <b>水獭</b>; "100%".`, browser.Get("/status").Text("#toasts"))
	assert.Empty(t, browser.Get("/status").Text("#toasts"))
}

func TestToastIsInTheCallersLanguage(t *testing.T) {
	t.Parallel()
	browser := newSite(t, "", actionRoutes).Anonymous().With("Accept-Language", "zh-CN")
	browser.Post("/back").Done()
	assert.Equal(t, "已保存。", browser.Get("/status").Text("#toasts"))
}
