package web_test

import (
	"bytes"
	"database/sql/driver"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
)

// privateCause stands for what only the log may tell.
const privateCause = "the disk is on fire"

// failingRoutes serves each way to fail as /page/NAME and as /json/NAME.
func failingRoutes(app *web.App) {
	for name, handle := range map[string]web.Handler{
		"code/:code": func(c *web.Context) error { return fault.New(fault.Code(c.Param("code")), "Refused.") },
		"field":      func(*web.Context) error { return fault.Invalid("email", "%s is no address.", "<b>") },
		"wrapped":    func(*web.Context) error { return fmt.Errorf("%s: %w", privateCause, fault.NotFound()) },
		"wait": func(*web.Context) error {
			return fault.New(fault.CodeRateLimited, "Refused.").After(1200 * time.Millisecond)
		},
		"plain":  func(*web.Context) error { return errors.New(privateCause) },
		"panic":  func(*web.Context) error { panic(privateCause) },
		"outage": func(*web.Context) error { return fmt.Errorf("%s: %w", privateCause, driver.ErrBadConn) },
		"orphan": func(c *web.Context) error {
			return c.DB.Write(c.Ctx, func(tx *db.Tx) error {
				return tx.Exec("INSERT INTO recovery_codes (user_id, code_hash) VALUES (999, '')").Error
			})
		},
	} {
		app.Table.Core(web.PublicPage, web.AlwaysOpen).Get("/page/"+name, handle)
		app.Table.Core(web.PublicAPI, web.AlwaysOpen).Get("/json/"+name, handle)
	}
}

func TestErrorHandlerGivesEachCodeItsStatus(t *testing.T) {
	t.Parallel()
	var rows []scenario
	for code, status := range map[string]int{
		"invalid_request": 400, "unauthorized": 401, "payment_required": 402, "forbidden": 403, "not_found": 404,
		"conflict": 409, "coming_soon": 409, "too_large": 413, "rate_limited": 429,
		"internal": 500, "bad_gateway": 502, "maintenance": 503, "unavailable": 503,
	} {
		rows = append(rows, scenario{
			name: code, ask: "GET /json/code/" + code, status: status,
			has:     texts{`{"error":{"code":"` + code + `","message":"Refused.","details":{}}}`},
			headers: headers{"Content-Type": "application/json", "Retry-After": absent},
		})
	}
	run(t, rows, failingRoutes)
}

func TestErrorHandlerAnswersInTheCallersShape(t *testing.T) {
	t.Parallel()
	chinese := headers{"Accept-Language": "zh-CN"}
	run(t, []scenario{
		{name: "JSON names the field", ask: "GET /json/field",
			status: 400, has: texts{`"message":"email: `, `"details":{"field":"email"}`}},
		{name: "page names the field", ask: "GET /page/field", status: 400, headers: headers{"Stile-Fault": absent},
			has: texts{"<html", "<code>email</code>", "&lt;b&gt; is no address."}},
		{name: "htmx gets bad input as 422", htmx: true, ask: "GET /page/field",
			status: 422, headers: headers{"Stile-Fault": "invalid_request", "Vary": "HX-Request"},
			has: texts{`data-fault="email"`, "&lt;b&gt; is no address."}, lacks: texts{"<html"}},
		{name: "htmx gets other codes as they are", htmx: true, ask: "GET /page/code/conflict",
			status: 409, headers: headers{"Stile-Fault": "conflict"}},
		{name: "htmx on a JSON route", htmx: true, ask: "GET /json/field", status: 400, has: texts{`{"error":`}},
		{name: "a user's page has their menu", who: user, ask: "GET /page/code/conflict",
			status: 409, has: texts{`href="/account"`}},
		{name: "a stranger's page has none", ask: "GET /page/code/conflict",
			status: 409, lacks: texts{`href="/account"`}},
		{name: "a public page does not send to sign in", ask: "GET /page/code/unauthorized",
			status: 401, headers: headers{"Location": absent}},
		{name: "page is translated", ask: "GET /page/wrapped", send: chinese, status: 404, has: texts{"这里什么也没有。"}},
		{name: "JSON is not", ask: "GET /json/wrapped", send: chinese, status: 404, has: nothing},
		{name: "Retry-After rounds up", ask: "GET /json/wait", status: 429, headers: headers{"Retry-After": "2"}},
	}, failingRoutes)
}

func TestErrorHandlerKeepsCausesToItself(t *testing.T) {
	t.Parallel()
	ours, private := texts{"Something went wrong on our side."}, texts{privateCause, "goroutine", ".go:"}
	run(t, []scenario{
		{name: "error, JSON", ask: "GET /json/plain", status: 500, has: texts{`"code":"internal"`}, lacks: private},
		{name: "error, page for root", who: root, ask: "GET /page/plain", status: 500, has: ours, lacks: private},
		{name: "error, htmx", htmx: true, ask: "GET /page/plain", status: 500, has: ours, lacks: private},
		{name: "panic, JSON", ask: "GET /json/panic", status: 500, has: ours, lacks: private},
		{name: "panic, page", ask: "GET /page/panic", status: 500, has: ours, lacks: private},
		{name: "wrapped fault", ask: "GET /json/wrapped", status: 404, has: nothing, lacks: private},
		{name: "outage", ask: "GET /json/outage", status: 503, has: texts{`"code":"unavailable"`}, lacks: private},
		{name: "broken reference", ask: "GET /json/orphan",
			status: 409, has: texts{"something that is gone"}, lacks: texts{"FOREIGN KEY", "recovery_codes"}},
	}, failingRoutes)
}

func TestLogHasTheCauseAndTheRouteButNotThePath(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", failingRoutes)
	var log bytes.Buffer
	// The app gets its own handle on the database, because running services read the first one's logger.
	stores := *s.Stores
	stores.DB = s.Database.Replica(t).DB
	stores.DB.Log = slog.New(slog.NewTextHandler(&log, nil))
	s.App.Stores = &stores

	for _, row := range []struct {
		path       string
		has, lacks texts
	}{
		{path: "/page/plain", has: texts{"level=ERROR", privateCause, "route=/page/plain", "status=500"}},
		{path: "/page/panic", has: texts{"level=ERROR", privateCause, "failure_test.go"}},
		{path: "/page/code/conflict?token=hush", has: texts{"route=/page/code/:code", "status=409"},
			lacks: texts{"level=ERROR", "conflict", "hush"}},
		{path: "/nowhere/hush", has: texts{"status=404"}, lacks: texts{"hush"}},
		{path: "/healthz", lacks: texts{"msg=request"}},
	} {
		log.Reset()
		s.Anonymous().Do(http.MethodGet, row.path, "", nil)
		for _, text := range row.has {
			assert.Contains(t, log.String(), text, row.path)
		}
		for _, text := range row.lacks {
			assert.NotContains(t, log.String(), text, row.path)
		}
	}
}
