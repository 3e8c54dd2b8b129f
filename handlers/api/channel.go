package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/channel"
)

// ChannelTest makes a small call under each key of a channel.
func ChannelTest(c *web.Context) error {
	var input struct {
		Model string `json:"model"`
	}
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	probes, err := c.Relay.Probe(c.Ctx, c.ID("id"), input.Model)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, map[string][]channel.Probe{"items": probes})
}
