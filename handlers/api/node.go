package api

import (
	"context"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/node"
)

// nodeWithToken is one node with its daemon's token. Lists leave the token out.
type nodeWithToken struct {
	node.Node
	Token string `json:"token"`
}

func withNodeToken(c *web.Context) func(node.Node, error) (nodeWithToken, error) {
	return func(one node.Node, err error) (reply nodeWithToken, _ error) {
		if reply.Node = one; err == nil {
			reply.Token, err = c.Nodes.Token(one)
		}
		return reply, err
	}
}

// NodeList lists nodes.
func NodeList(c *web.Context) error { return c.Answer(web.Searched(c, c.Nodes.List)) }

// NodeCreate adds a node.
func NodeCreate(c *web.Context) error {
	return web.Create(c, func(ctx context.Context, in node.Input) (nodeWithToken, error) {
		return withNodeToken(c)(c.Nodes.Create(ctx, in))
	})
}

// NodeShow reads a node.
func NodeShow(c *web.Context) error {
	return c.Answer(withNodeToken(c)(c.Nodes.Get(c.Ctx, c.ID("id"))))
}

// NodeUpdate changes a node.
func NodeUpdate(c *web.Context) error { return web.Update(c, c.Nodes.Update) }

// NodeDelete removes a node.
func NodeDelete(c *web.Context) error { return c.Deleted(c.Nodes.Delete(c.Ctx, c.ID("id"))) }

// NodeRotateToken gives a node a new token.
func NodeRotateToken(c *web.Context) error {
	return c.Answer(withNodeToken(c)(c.Nodes.RotateToken(c.Ctx, c.ID("id"))))
}
