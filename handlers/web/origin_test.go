package web_test

import (
	"net/http"
	"net/netip"
	"testing"

	"github.com/stile-console/stile/handlers/web"
)

// Requests in process are for the host example.com, and come from 192.0.2.1.
const peerNetwork = "192.0.2.0/24"

var (
	crossSite   = headers{"Sec-Fetch-Site": "cross-site"}
	fromAnother = texts{"This request came from another site"}
)

func trusting(networks ...string) setup {
	return func(app *web.App) {
		for _, network := range networks {
			app.Options.TrustedProxies = append(app.Options.TrustedProxies, netip.MustParsePrefix(network))
		}
	}
}

func publicURL(url string) setup {
	return func(app *web.App) { app.Options.PublicURL = url }
}

// whereRoute tells the base of links and the caller's address.
func whereRoute(app *web.App) {
	app.Table.Core(web.PublicAPI, web.AlwaysOpen).Get("/where", func(c *web.Context) error {
		return c.Reply(http.StatusOK, c.BaseURL()+" for "+c.RealIP())
	})
}

func TestOriginCheckRefusesWritesFromOtherSites(t *testing.T) {
	t.Parallel()
	run(t, []scenario{
		{name: "no browser headers", who: user, ask: "POST /user-page", status: 200},
		{name: "same origin", who: user, ask: "POST /user-page",
			send: headers{"Sec-Fetch-Site": "same-origin"}, status: 200},
		{name: "own Origin from an old browser", who: user, ask: "POST /user-page",
			send: headers{"Origin": "http://example.com"}, status: 200},
		{name: "cross-site", who: user, ask: "POST /user-page", send: crossSite, status: 403, has: fromAnother},
		{name: "cross-site through htmx", who: user, htmx: true, ask: "POST /user-page", send: crossSite,
			status: 403, has: fromAnother, lacks: texts{"<html"}},
		{name: "sibling host", who: user, ask: "POST /user-page",
			send: headers{"Sec-Fetch-Site": "same-site", "Origin": "http://blog.example.com"}, status: 403},
		{name: "another port", who: user, ask: "POST /user-page",
			send: headers{"Origin": "http://example.com:8081"}, status: 403},
		{name: "host that starts alike", who: user, ask: "POST /user-page",
			send: headers{"Origin": "http://example.com.elsewhere.example"}, status: 403},
		{name: "null origin", who: user, ask: "POST /user-page", send: headers{"Origin": "null"}, status: 403},
		{name: "public page", ask: "POST /public-page", send: crossSite, status: 403, has: fromAnother},
		{name: "root's session on the API", who: root, ask: "POST /admin-api", send: crossSite,
			status: 403, has: texts{`"code":"forbidden"`}},
		{name: "a link from another site", who: user, ask: "GET /user-page", send: crossSite, status: 200},
		{name: "a route that ignores cookies", ask: "POST /public-api", send: crossSite, status: 200},
	}, guardedRoutes)
}

func TestOriginCheckAcceptsThePublicURL(t *testing.T) {
	t.Parallel()
	run(t, []scenario{
		{name: "the public URL", who: user, ask: "POST /user-page",
			send: headers{"Origin": "https://stile.example"}, status: 200},
		{name: "its host over http", who: user, ask: "POST /user-page",
			send: headers{"Origin": "http://stile.example"}, status: 403},
		{name: "a host that starts like it", who: user, ask: "POST /user-page",
			send: headers{"Origin": "https://stile.example.org"}, status: 403},
	}, guardedRoutes, publicURL("https://stile.example"))
}

var forwarded = headers{
	"Origin":            "https://stile.example",
	"X-Forwarded-Proto": "https",
	"X-Forwarded-Host":  "stile.example",
	"X-Forwarded-For":   "198.51.100.7",
}

func TestForwardedHeadersAreIgnoredFromOtherPeers(t *testing.T) {
	t.Parallel()
	rows := []scenario{
		{name: "base and address", ask: "GET /where", send: forwarded,
			status: 200, has: texts{`"http://example.com for 192.0.2.1"`}},
		{name: "origin", who: user, ask: "POST /user-page", send: forwarded, status: 403, has: fromAnother},
	}
	t.Run("no proxy", func(t *testing.T) { run(t, rows, whereRoute, guardedRoutes) })
	t.Run("another proxy", func(t *testing.T) { run(t, rows, whereRoute, guardedRoutes, trusting("10.0.0.0/8")) })
}

func TestForwardedHeadersCountFromATrustedProxy(t *testing.T) {
	t.Parallel()
	run(t, []scenario{
		{name: "base and address", ask: "GET /where", send: forwarded,
			status: 200, has: texts{`"https://stile.example for 198.51.100.7"`}},
		{name: "origin", who: user, ask: "POST /user-page", send: forwarded, status: 200},
		{name: "none sent", ask: "GET /where", status: 200, has: texts{`"http://example.com for 192.0.2.1"`}},
		{name: "the first of each list", ask: "GET /where",
			send:   headers{"X-Forwarded-Proto": "HTTPS , http", "X-Forwarded-Host": "stile.example, inner.example"},
			status: 200, has: texts{`"https://stile.example for`}},
		{name: "an unknown scheme", ask: "GET /where", send: headers{"X-Forwarded-Proto": "gopher"},
			status: 200, has: texts{`"http://example.com for`}},
		{name: "trusted hops are skipped", ask: "GET /where",
			send:   headers{"X-Forwarded-For": "203.0.113.9, 198.51.100.7, 172.16.0.2"},
			status: 200, has: texts{`for 198.51.100.7"`}},
		{name: "a private hop is not trusted by itself", ask: "GET /where",
			send: headers{"X-Forwarded-For": "203.0.113.9, 10.0.0.2"}, status: 200, has: texts{`for 10.0.0.2"`}},
		{name: "nor is a loopback hop", ask: "GET /where",
			send: headers{"X-Forwarded-For": "203.0.113.9, 127.0.0.1"}, status: 200, has: texts{`for 127.0.0.1"`}},
		{name: "nor is a link-local hop", ask: "GET /where",
			send: headers{"X-Forwarded-For": "203.0.113.9, fe80::2"}, status: 200, has: texts{`for fe80::2"`}},
		{name: "no address", ask: "GET /where",
			send: headers{"X-Forwarded-For": "unknown"}, status: 200, has: texts{`for 192.0.2.1"`}},
		{name: "X-Real-IP", ask: "GET /where",
			send: headers{"X-Real-IP": "203.0.113.9"}, status: 200, has: texts{`for 192.0.2.1"`}},
	}, whereRoute, guardedRoutes, trusting(peerNetwork, "172.16.0.0/24"))
}

func TestPublicURLWinsOverForwardedHeaders(t *testing.T) {
	t.Parallel()
	run(t, []scenario{
		{name: "base", ask: "GET /where", send: forwarded,
			status: 200, has: texts{`"https://public.example for 198.51.100.7"`}},
		{name: "origin", who: user, ask: "POST /user-page", send: forwarded, status: 403},
	}, whereRoute, guardedRoutes, trusting(peerNetwork), publicURL("https://public.example"))
}
