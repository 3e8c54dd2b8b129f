package daemon

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/forwarder"
)

// AgentSync takes a forward agent's report, and gives it its rules.
func AgentSync(c *web.Context) error {
	agent, err := c.Nodes.AgentByToken(c.Ctx, c.BearerToken())
	if err != nil {
		return err
	}
	var report forwarder.Report
	if err := c.ReadJSON(&report); err != nil {
		return err
	}
	orders, err := c.Forward.Sync(c.Ctx, agent.ID, report)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, orders)
}
