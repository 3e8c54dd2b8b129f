package admin

import (
	"github.com/stile-console/stile/handlers/web"
	view "github.com/stile-console/stile/views/admin"
)

// NodeDaemon shows a node's token and its daemon's files.
func NodeDaemon(c *web.Context) error {
	one, err := c.Nodes.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	catalog, err := c.Nodes.Catalog(c.Ctx)
	if err != nil {
		return err
	}
	endpoints := catalog.Endpoints(one.ID)
	token, err := c.Nodes.Token(one)
	if err != nil {
		return err
	}
	files, err := c.Inbounds.DaemonFiles(c.BaseURL(), one, endpoints)
	if err != nil {
		return err
	}
	return c.Show(view.NodeDaemon(one, token, files, len(endpoints) > 0))
}
