package api

import (
	"context"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/node"
)

// EndpointList lists the endpoints of the node in the path, or of all.
func EndpointList(c *web.Context) error {
	if c.ID("id") != 0 {
		if _, err := c.Nodes.Get(c.Ctx, c.ID("id")); err != nil {
			return err
		}
	}
	return c.Answer(web.Listed(c, func(*web.Input) int64 { return c.ID("id") }, c.Nodes.ListEndpoints))
}

// EndpointCreate adds an endpoint to a node.
func EndpointCreate(c *web.Context) error {
	return web.Create(c, func(ctx context.Context, in node.EndpointInput) (node.Endpoint, error) {
		return c.Nodes.CreateEndpoint(ctx, c.ID("id"), in)
	})
}

// EndpointShow reads an endpoint.
func EndpointShow(c *web.Context) error {
	return c.Answer(c.Nodes.Endpoint(c.Ctx, c.ID("id"), c.ID("endpoint_id")))
}

// EndpointUpdate changes an endpoint.
func EndpointUpdate(c *web.Context) error {
	return web.Update(c, func(ctx context.Context, nodeID int64, in node.EndpointInput) (node.Endpoint, error) {
		return c.Nodes.UpdateEndpoint(ctx, nodeID, c.ID("endpoint_id"), in)
	})
}

// EndpointDelete removes an endpoint.
func EndpointDelete(c *web.Context) error {
	return c.Deleted(c.Nodes.DeleteEndpoint(c.Ctx, c.ID("id"), c.ID("endpoint_id")))
}
