package daemon

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/nodesync"
)

// NodeSync takes a stile-node's news, and gives it its orders.
func NodeSync(c *web.Context) error {
	on, deleted, err := c.Nodes.NodeByToken(c.Ctx, c.BearerToken())
	if err != nil {
		return err
	}
	var request nodesync.Request
	if err := c.ReadJSON(&request); err != nil {
		return err
	}
	if deleted {
		return c.Reply(http.StatusOK, c.Inbounds.ServeNobody(request.Cursor))
	}
	orders, err := c.Inbounds.Sync(c.Ctx, on, request)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, orders)
}
