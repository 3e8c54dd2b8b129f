// Package daemon answers the programs that carry traffic: node daemons through the UniProxy API, and forward agents.
package daemon

import (
	"net/http"
	"strconv"
	"strings"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/traffic"
)

// BodyLimit bounds a report. It has room for 100,000 users.
const BodyLimit = 8 << 20

// Handler answers the daemon of one endpoint.
type Handler func(c *web.Context, caller node.Caller) error

// Signed checks the daemon's token. What a daemon calls node_id is the endpoint's id.
func Signed(handle Handler) web.Handler {
	return func(c *web.Context) error {
		id, _ := strconv.ParseInt(c.QueryParam("node_id"), 10, 64) // What is no number is no endpoint.
		caller, err := c.Nodes.SignInDaemon(c.Ctx, id, c.QueryParam("token"))
		if err != nil {
			return err
		}
		return handle(c, caller)
	}
}

// Config describes the inbound.
func Config(c *web.Context, caller node.Caller) error {
	config, err := c.Inbounds.Config(c.Ctx, caller)
	if err != nil {
		return err
	}
	return c.ReplyTagged(config)
}

// V2nodeConfig describes the inbound to v2node, which uses the UniProxy routes for the rest.
func V2nodeConfig(c *web.Context, caller node.Caller) error {
	config, err := c.Inbounds.V2nodeConfig(caller)
	if err != nil {
		return err
	}
	return c.ReplyTagged(config)
}

// Users lists whom the inbound serves, and is its heartbeat.
func Users(c *web.Context, caller node.Caller) error {
	roster, err := c.Inbounds.Poll(c.Ctx, caller)
	if err != nil {
		return err
	}
	c.Response().Header().Set("ETag", `"`+roster.Version+`"`)
	if strings.Contains(c.Request().Header.Get("If-None-Match"), roster.Version) {
		return c.NoContent(http.StatusNotModified)
	}
	return c.Reply(http.StatusOK, roster)
}

// Push counts traffic.
func Push(c *web.Context, caller node.Caller) error {
	pairs, err := readByUser[*int64](c)
	if err != nil {
		return err
	}
	report := make(map[int64]traffic.Bytes, len(pairs))
	for userID, pair := range pairs {
		if len(pair) != 2 || pair[0] == nil || pair[1] == nil {
			return fault.Invalid("", "Each user needs two numbers: bytes up and bytes down.")
		}
		report[userID] = traffic.Bytes{Up: *pair[0], Down: *pair[1]}
	}
	if err := c.Inbounds.PushFrom(c.Ctx, caller, report); err != nil {
		return err
	}
	return accepted(c)
}

// Alive notes who is connected, and from where.
func Alive(c *web.Context, caller node.Caller) error {
	addresses, err := readByUser[string](c)
	if err != nil {
		return err
	}
	if err := c.Inbounds.SetOnlineFrom(c.Ctx, caller, addresses); err != nil {
		return err
	}
	return accepted(c)
}

// AliveList counts users' devices, so that a daemon can hold them to their limit across nodes.
func AliveList(c *web.Context, caller node.Caller) error {
	devices, err := c.Inbounds.DevicesFor(c.Ctx, caller)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, map[string]map[int64]int{"alive": devices})
}

func readByUser[T any](c *web.Context) (map[int64][]T, error) {
	var report map[int64][]T
	err := c.ReadJSON(&report)
	if err == nil && report == nil {
		err = fault.Invalid("", "The body must be an object with user ids as its keys.")
	}
	return report, err
}

func accepted(c *web.Context) error { return c.Reply(http.StatusOK, map[string]bool{"data": true}) }
