// Package api holds the handlers that answer programs.
package api

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/stile-console/stile/handlers/web"
)

type health struct {
	Status string `json:"status"`
}

// Health says that the process is up.
func Health(c *web.Context) error { return c.Reply(http.StatusOK, health{Status: "ok"}) }

// Ready says whether the database answers and the ledger can write.
func Ready(c *web.Context) error {
	if err := c.Ready(c.Ctx); err != nil {
		return err
	}
	return Health(c)
}

// Metrics answers Prometheus.
func Metrics(c *web.Context) error {
	promhttp.HandlerFor(c.Metrics, promhttp.HandlerOpts{}).ServeHTTP(c.Response(), c.Request())
	return nil
}
