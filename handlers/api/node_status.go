package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/inbound"
)

type nodeStatus struct {
	inbound.Status
	Daemon    *inbound.Daemon  `json:"daemon"`
	Endpoints []endpointStatus `json:"endpoints"`
}

type endpointStatus struct {
	ID int64 `json:"id"`
	inbound.Status
}

// NodeStatus says how a node's daemon and each of its endpoints are doing.
func NodeStatus(c *web.Context) error {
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
	status := nodeStatus{Status: presence.OfNode(one), Endpoints: []endpointStatus{}}
	status.Daemon, _ = presence.DaemonOf(one.ID)
	for _, endpoint := range catalog.Endpoints(one.ID) {
		status.Endpoints = append(status.Endpoints, endpointStatus{ID: endpoint.ID, Status: presence.OfEndpoint(endpoint)})
	}
	return c.Reply(http.StatusOK, status)
}
