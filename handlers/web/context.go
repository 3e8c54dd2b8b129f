package web

import (
	"cmp"
	"context"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/views/lang"
)

// Context is one request, with every store at hand.
type Context struct {
	echo.Context
	*App

	// Ctx is the context for model calls. It names the audit actor.
	Ctx   context.Context
	Route *Route
	// User is the caller, or the owner of their key or link. It is the zero user for the admin token and for strangers.
	User         account.User
	Session      account.Session
	ByAdminToken bool
	Features     feature.Features

	resumed bool
}

// ID reads a numeric path parameter, which was checked before the handler ran.
func (c *Context) ID(name string) int64 {
	id, _ := strconv.ParseInt(c.Param(name), 10, 64)
	return id
}

// HasID reports whether the route has a numeric path parameter, for a handler that serves several.
func (c *Context) HasID(name string) bool { return c.Param(name) != "" }

// IsHTMX reports a request that htmx made.
func (c *Context) IsHTMX() bool { return c.Request().Header.Get("HX-Request") == "true" }

// BearerToken gives the credential in the Authorization header or else in X-API-Key, or "".
func (c *Context) BearerToken() string {
	header := c.Request().Header
	if scheme, token, _ := strings.Cut(header.Get("Authorization"), " "); strings.EqualFold(scheme, "bearer") {
		return strings.TrimSpace(token)
	}
	return strings.TrimSpace(header.Get("X-Api-Key"))
}

// ReaderZone is the zone in which the caller reads and types times.
func (c *Context) ReaderZone() *time.Location { return c.User.Zone(c.Zone) }

// T translates a text for the caller.
func (c *Context) T(text phrase.Text, args ...any) string {
	return c.language().Say(phrase.New(text, args...))
}

// BaseURL starts a link that leaves the browser. It has no final slash.
func (c *Context) BaseURL() string {
	if c.Options.PublicURL != "" {
		return c.Options.PublicURL
	}
	scheme, host := "http", c.Request().Host
	if peer, err := netip.ParseAddrPort(c.Request().RemoteAddr); err == nil && c.Options.TrustedProxies.Contains(peer.Addr()) {
		first := func(name string) string {
			value, _, _ := strings.Cut(c.Request().Header.Get(name), ",")
			return strings.TrimSpace(value)
		}
		if strings.EqualFold(first("X-Forwarded-Proto"), "https") {
			scheme = "https"
		}
		host = cmp.Or(first("X-Forwarded-Host"), host)
	}
	return scheme + "://" + host
}

func (c *Context) language() lang.Language {
	return lang.Choose(c.User.Language, c.Request().Header.Get("Accept-Language"))
}
