package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/node"
)

// nodeWithToken is one node with its daemon's token. Lists leave the token out.
type nodeWithToken struct {
	node.Node
	Token string `json:"token"`
}

// NodeList lists nodes.
func NodeList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	nodes, err := c.Nodes.ListNewestFirst(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, nodes)
}

// NodeCreate adds a node.
func NodeCreate(c *web.Context) error {
	var input node.Input
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	one, err := c.Nodes.Create(c.Ctx, input)
	if err != nil {
		return err
	}
	return replyNode(c, http.StatusCreated, one)
}

// NodeShow reads a node.
func NodeShow(c *web.Context) error {
	one, err := c.Nodes.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return replyNode(c, http.StatusOK, one)
}

// NodeUpdate changes a node.
func NodeUpdate(c *web.Context) error {
	var input node.Input
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	one, err := c.Nodes.Update(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, one)
}

// NodeDelete removes a node.
func NodeDelete(c *web.Context) error {
	if err := c.Nodes.Delete(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

// NodeRotateToken gives a node a new token.
func NodeRotateToken(c *web.Context) error {
	one, err := c.Nodes.RotateToken(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return replyNode(c, http.StatusOK, one)
}

func replyNode(c *web.Context, status int, one node.Node) error {
	token, err := c.Nodes.Token(one)
	if err != nil {
		return err
	}
	return c.Reply(status, nodeWithToken{Node: one, Token: token})
}
