// Package web is what every handler stands on: the route table, the order of checks, and reading and answering a request.
package web

import (
	"net"
	"net/http"
	"strings"

	"github.com/gorilla/sessions"
	"github.com/labstack/echo/v4"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/models"
)

// Options holds the settings that only the HTTP layer needs.
type Options struct {
	// PublicURL has no final slash, and is empty when links follow the request.
	PublicURL      string
	AdminToken     string
	TrustedProxies outbound.Networks
	Version        string
}

// App serves a route table.
type App struct {
	*models.Stores
	Options Options
	Table   *Table

	echo     *echo.Echo
	cookies  *sessions.CookieStore
	origins  *http.CrossOriginProtection
	refusals *prometheus.CounterVec
}

// NewApp makes an app with an empty table. Fill the table, then call Mount.
func NewApp(stores *models.Stores, options Options) *App {
	return &App{
		Stores: stores, Options: options, Table: newTable(stores.Baseline.Cut), echo: echo.New(),
		cookies: sessions.NewCookieStore(stores.Box.Derive("cookie")), origins: http.NewCrossOriginProtection(),
		refusals: promauto.With(stores.Metrics).NewCounterVec(prometheus.CounterOpts{
			Name: "stile_gate_refusals_total", Help: "Requests that the feature gate or maintenance refused.",
		}, []string{"capability", "reason"}),
	}
}

// Mount puts the table's routes on the router.
func (a *App) Mount() {
	// Echo would trust every private range.
	trust := []echo.TrustOption{echo.TrustLoopback(false), echo.TrustLinkLocal(false), echo.TrustPrivateNet(false)}
	for _, network := range a.Options.TrustedProxies {
		trust = append(trust, echo.TrustIPRange(&net.IPNet{IP: network.Masked().Addr().AsSlice(), Mask: net.CIDRMask(network.Bits(), network.Addr().BitLen())}))
	}
	a.echo.IPExtractor = echo.ExtractIPFromXFFHeader(trust...)
	unknown := func(inner echo.Context) error {
		a.serve(inner, a.Table.unknownRoute(inner.Request().URL.Path))
		return nil
	}
	a.echo.RouteNotFound("/*", unknown)
	for _, route := range a.Table.Routes() {
		handler := func(inner echo.Context) error {
			a.serve(inner, route)
			return nil
		}
		a.echo.Add(route.Method, route.Path, handler)
		if route.Method == http.MethodGet {
			a.echo.Add(http.MethodHead, route.Path, handler)
		}
		// Echo's own reply to another method has an Allow header, which would reveal a gated route.
		a.echo.RouteNotFound(route.Path, unknown)
	}
	// Only a request whose target is no path, such as "*", gets this far.
	a.echo.HTTPErrorHandler = func(_ error, inner echo.Context) { _ = unknown(inner) }
}

func (a *App) ServeHTTP(w http.ResponseWriter, r *http.Request) { a.echo.ServeHTTP(w, r) }

// find gives the route that would serve a link, or nil.
func (a *App) find(scratch echo.Context, method, link string) *Route {
	if end := strings.IndexAny(link, "?#"); end >= 0 {
		link = link[:end]
	}
	scratch.SetPath("")
	a.echo.Router().Find(method, link, scratch)
	return a.Table.byPattern[method+" "+scratch.Path()]
}
