// Package api holds the handlers that answer programs.
package api

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
)

const readyTimeout = 2 * time.Second

type health struct {
	Status string `json:"status"`
}

// Health says that the process is up.
func Health(c *web.Context) error { return c.Reply(http.StatusOK, health{Status: "ok"}) }

// Ready says whether the database answers and the ledger can write.
func Ready(c *web.Context) error {
	ctx, cancel := context.WithTimeout(c.Ctx, readyTimeout)
	defer cancel()
	if cmp.Or(c.DB.Sync(ctx), c.Ledger.Err()) != nil {
		return fault.New(fault.CodeUnavailable, "The database is not available just now. Try again shortly.")
	}
	return Health(c)
}

// Metrics answers Prometheus.
func Metrics(c *web.Context) error {
	promhttp.HandlerFor(c.Metrics, promhttp.HandlerOpts{}).ServeHTTP(c.Response(), c.Request())
	return nil
}
