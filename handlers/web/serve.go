package web

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/feature"
)

// The payment gateways are reached by a redirect after a post, so form-action stays open.
const contentSecurityPolicy = "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; frame-ancestors 'none'"

func (a *App) serve(inner echo.Context, route *Route) {
	started := time.Now()
	c := &Context{
		Context: inner, App: a, Ctx: inner.Request().Context(), Route: route,
		Features: a.Policy.For(a.Policy.Policy(), feature.Actor{}),
	}
	header := c.Response().Header()
	header.Set("Content-Security-Policy", contentSecurityPolicy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")
	if err := c.run(); err != nil {
		c.fail(err)
	}
	level := slog.LevelInfo
	if route.Guard.Quiet {
		level = slog.LevelDebug
	}
	// The pattern is logged and not the path, which may hold a token.
	a.DB.Log.LogAttrs(c.Ctx, level, "request", slog.String("method", c.Request().Method), slog.String("route", route.Path),
		slog.Int("status", c.Response().Status), slog.Duration("took", time.Since(started)), slog.Int64("user", c.User.ID))
}

// run is the order of checks: maintenance, then authentication, role and origin, then the gate, then the handler.
func (c *Context) run() (err error) {
	defer func() {
		cause := recover()
		if abort, ok := cause.(error); ok && errors.Is(abort, http.ErrAbortHandler) {
			panic(abort)
		} else if cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	route := c.Route
	if route.Guard.Before != nil {
		route.Guard.Before(c)
	}
	// Root may pass for now; who is asking is not known yet.
	if route.closedByMaintenance(c.Features, true) {
		return c.refuseForMaintenance()
	}
	refusal := route.Guard.admit(c)
	if route.closedByMaintenance(c.Features, c.isRoot()) {
		return c.refuseForMaintenance()
	}
	if refusal != nil {
		return refusal
	}
	for _, step := range [...]func(*Context) error{(*Context).checkOrigin, (*Context).adoptCaller} {
		if err := step(c); err != nil {
			return err
		}
	}
	if passed, err := c.RequireFeature(route.Action, route.Needs...); !passed {
		return err
	}
	if err := c.checkRequest(); err != nil {
		return err
	}
	return route.handle(c)
}

func (c *Context) isRoot() bool { return c.ByAdminToken || c.User.IsRoot() }

func (c *Context) checkOrigin() error {
	if c.Route.Guard.IgnoresCookies || c.origins.Check(c.Request()) == nil || c.Request().Header.Get("Origin") == c.BaseURL() {
		return nil
	}
	return fault.Forbidden("This request came from another site, so it was refused.")
}

// adoptCaller gives the request its one Features value, and names its audit actor.
func (c *Context) adoptCaller() (err error) {
	actor := audit.Actor{ID: c.User.ID, Name: c.User.Username, Address: c.RealIP()}
	if c.ByAdminToken {
		actor.Name, c.Features.Actor.Root = "admin token", true
	} else if c.User.ID == 0 {
		actor.Name = "anonymous"
	} else {
		c.Features, err = c.FeaturesOf(c.Ctx, c.Features.Policy, c.User)
	}
	c.Ctx = audit.WithActor(c.Ctx, actor)
	return err
}

func (c *Context) checkRequest() error {
	for _, name := range c.ParamNames() {
		if (name == "id" || strings.HasSuffix(name, "_id")) && (c.ID(name) <= 0 || c.ID(name) >= 1<<53) {
			return fault.NotFound()
		}
	}
	request := c.Request()
	if request.ContentLength > c.Route.BodyLimit {
		return &http.MaxBytesError{Limit: c.Route.BodyLimit}
	}
	request.Body = http.MaxBytesReader(c.Response().Writer, request.Body, c.Route.BodyLimit)
	return nil
}
