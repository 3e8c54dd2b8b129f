package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/node"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

func nodePath(c *web.Context) string { return ui.Path("/admin/nodes/%d", c.ID("id")) }

// NodeList lists nodes.
func NodeList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	nodes, err := c.Nodes.List(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	catalog, err := c.Nodes.Catalog(c.Ctx)
	if err != nil {
		return err
	}
	presence, err := c.Inbounds.Presence(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.Nodes(nodes, catalog, presence))
}

// NodeShow shows a node's endpoints and traffic.
func NodeShow(c *web.Context) error {
	one, err := c.Nodes.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	catalog, err := c.Nodes.Catalog(c.Ctx)
	if err != nil {
		return err
	}
	presence, err := c.Inbounds.Presence(c.Ctx)
	if err != nil {
		return err
	}
	days, err := c.Traffic.NodeDays(c.Ctx, one.ID, c.ReaderZone())
	if err != nil {
		return err
	}
	return c.Show(view.Node(one, catalog.Endpoints(one.ID), presence, days))
}

// NodeHolders shows who has a node, and why.
func NodeHolders(c *web.Context) error {
	one, err := c.Nodes.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	holders, err := c.Access.Holders(c.Ctx, access.OnNode(one.ID, ""), c.Search(), paging)
	if err != nil {
		return err
	}
	ids := make([]int64, len(holders.Items))
	for i, holder := range holders.Items {
		ids[i] = holder.ID
	}
	quotaOf, err := c.Traffic.QuotasOn(c.Ctx, one, ids, c.DB.Now())
	if err != nil {
		return err
	}
	return c.Show(view.NodeHolders(one, holders, quotaOf))
}

// NodeSettings shows a node's form.
func NodeSettings(c *web.Context) error {
	one, err := c.Nodes.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	impact, err := c.Access.ImpactOn(c.Ctx, access.OnNode(c.ID("id"), ""))
	if err != nil {
		return err
	}
	return c.Show(view.NodeSettings(one, impact))
}

// NodeCreate adds a node.
func NodeCreate(c *web.Context) error {
	form := c.Form()
	input := nodeInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	one, err := c.Nodes.Create(c.Ctx, input)
	if err != nil {
		return err
	}
	return c.Done(ui.Path("/admin/nodes/%d", one.ID), "The node is added. Now give it an endpoint.")
}

// NodeUpdate changes a node.
func NodeUpdate(c *web.Context) error {
	form := c.Form()
	input := nodeInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Nodes.Update(c.Ctx, c.ID("id"), input); err != nil {
		return err
	}
	return c.Done(nodePath(c)+"/settings", "Saved.")
}

// NodePause pauses or resumes a node.
func NodePause(c *web.Context) error {
	form := c.Form()
	input := node.Input{Paused: new(form.Bool("paused"))}
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Nodes.Update(c.Ctx, c.ID("id"), input); err != nil {
		return err
	}
	return c.Done(nodePath(c), "Saved.")
}

// NodeRotateToken gives a node a new token.
func NodeRotateToken(c *web.Context) error {
	if _, err := c.Nodes.RotateToken(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Done(nodePath(c)+"/daemon", "The token is new. The old one no longer works.")
}

// NodeDelete removes a node.
func NodeDelete(c *web.Context) error {
	if err := c.Nodes.Delete(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Done("/admin/nodes", "Deleted.")
}
