package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/node"
)

// EndpointList lists the endpoints of the node in the path, or of all.
func EndpointList(c *web.Context) error {
	if c.HasID("id") {
		if _, err := c.Nodes.Get(c.Ctx, c.ID("id")); err != nil {
			return err
		}
	}
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	endpoints, err := c.Nodes.ListEndpoints(c.Ctx, c.ID("id"), paging)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, endpoints)
}

// EndpointCreate adds an endpoint to a node.
func EndpointCreate(c *web.Context) error {
	var input node.EndpointInput
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	endpoint, err := c.Nodes.CreateEndpoint(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusCreated, endpoint)
}

// EndpointShow reads an endpoint.
func EndpointShow(c *web.Context) error {
	endpoint, err := c.Nodes.Endpoint(c.Ctx, c.ID("id"), c.ID("endpoint_id"))
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, endpoint)
}

// EndpointUpdate changes an endpoint.
func EndpointUpdate(c *web.Context) error {
	var input node.EndpointInput
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	endpoint, err := c.Nodes.UpdateEndpoint(c.Ctx, c.ID("id"), c.ID("endpoint_id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, endpoint)
}

// EndpointDelete removes an endpoint.
func EndpointDelete(c *web.Context) error {
	if err := c.Nodes.DeleteEndpoint(c.Ctx, c.ID("id"), c.ID("endpoint_id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}
