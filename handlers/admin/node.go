package admin

import (
	"errors"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/node"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

func nodePath(c *web.Context) string { return ui.Path("/admin/nodes/%d", c.ID("id")) }

// NodeList lists nodes.
func NodeList(c *web.Context) error {
	nodes, nodesErr := web.Searched(c, c.Nodes.List)
	catalog, catalogErr := c.Nodes.Catalog(c.Ctx)
	presence, presenceErr := c.Inbounds.Presence(c.Ctx)
	if err := errors.Join(nodesErr, catalogErr, presenceErr); err != nil {
		return err
	}
	return c.Show(view.Nodes(nodes, catalog, presence))
}

// NodeShow shows a node's endpoints and traffic.
func NodeShow(c *web.Context) error {
	one, nodeErr := c.Nodes.Get(c.Ctx, c.ID("id"))
	catalog, catalogErr := c.Nodes.Catalog(c.Ctx)
	presence, presenceErr := c.Inbounds.Presence(c.Ctx)
	days, daysErr := c.Traffic.NodeDays(c.Ctx, one.ID, c.ReaderZone())
	if err := errors.Join(nodeErr, catalogErr, presenceErr, daysErr); err != nil {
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
	holders, holdersErr := web.SearchedIn(c, access.OnNode(one.ID, ""), c.Access.Holders)
	ids := make([]int64, len(holders.Items))
	for i, holder := range holders.Items {
		ids[i] = holder.ID
	}
	quotaOf, quotasErr := c.Traffic.QuotasOn(c.Ctx, one, ids, c.DB.Now())
	if err := errors.Join(holdersErr, quotasErr); err != nil {
		return err
	}
	return c.Show(view.NodeHolders(one, holders, quotaOf))
}

// NodeDaemon shows a node's token and its daemon's files.
func NodeDaemon(c *web.Context) error {
	one, nodeErr := c.Nodes.Get(c.Ctx, c.ID("id"))
	catalog, catalogErr := c.Nodes.Catalog(c.Ctx)
	if err := errors.Join(nodeErr, catalogErr); err != nil {
		return err
	}
	endpoints := catalog.Endpoints(one.ID)
	token, tokenErr := c.Nodes.Token(one)
	files, filesErr := c.Inbounds.DaemonFiles(c.BaseURL(), one, endpoints)
	if err := errors.Join(tokenErr, filesErr); err != nil {
		return err
	}
	return c.Show(view.NodeDaemon(one, token, files, len(endpoints) > 0))
}

// NodeSettings shows a node's form.
func NodeSettings(c *web.Context) error {
	one, nodeErr := c.Nodes.Get(c.Ctx, c.ID("id"))
	impact, impactErr := c.Access.ImpactOn(c.Ctx, access.OnNode(c.ID("id"), ""))
	if err := errors.Join(nodeErr, impactErr); err != nil {
		return err
	}
	return c.Show(view.NodeSettings(one, impact))
}

// NodeCreate adds a node.
func NodeCreate(c *web.Context) error {
	one, err := web.Submit(c, nodeInput, func(in node.Input) (node.Node, error) { return c.Nodes.Create(c.Ctx, in) })
	return c.DoneUnless(err, ui.Path("/admin/nodes/%d", one.ID), "The node is added. Now give it an endpoint.")
}

// NodeUpdate changes a node.
func NodeUpdate(c *web.Context) error {
	return c.DoneUnless(web.Save(c, nodeInput, c.Nodes.Update), nodePath(c)+"/settings", "Saved.")
}

// NodePause pauses or resumes a node.
func NodePause(c *web.Context) error {
	read := func(form *web.Input) node.Input { return node.Input{Paused: new(form.Bool("paused"))} }
	return c.DoneUnless(web.Save(c, read, c.Nodes.Update), nodePath(c), "Saved.")
}

// NodeRotateToken gives a node a new token.
func NodeRotateToken(c *web.Context) error {
	_, err := c.Nodes.RotateToken(c.Ctx, c.ID("id"))
	return c.DoneUnless(err, nodePath(c)+"/daemon", "The token is new. The old one no longer works.")
}

// NodeDelete removes a node.
func NodeDelete(c *web.Context) error {
	return c.DoneUnless(c.Nodes.Delete(c.Ctx, c.ID("id")), "/admin/nodes", "Deleted.")
}

func nodeInput(form *web.Input) node.Input {
	return node.Input{
		Name: form.Given("name"), Host: form.Given("host"), ResetDay: form.GivenInt("reset_day"), ResetTimeZone: form.Given("reset_time_zone"),
		PollSeconds: form.GivenInt("poll_seconds"), Version: form.Version(),
	}
}
