package admin

import (
	"context"
	"errors"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/node"
	view "github.com/stile-console/stile/views/admin"
)

// EndpointCreate adds an endpoint to a node.
func EndpointCreate(c *web.Context) error {
	return c.DoneUnless(web.Save(c, endpointInput, c.Nodes.CreateEndpoint), nodePath(c), "The endpoint is added. The Daemon tab has the node's new configuration.")
}

// EndpointShow shows an endpoint's form.
func EndpointShow(c *web.Context) error {
	endpoint, err := c.Nodes.Endpoint(c.Ctx, c.ID("id"), c.ID("endpoint_id"))
	if err != nil {
		return err
	}
	on, nodeErr := c.Nodes.Get(c.Ctx, endpoint.NodeID)
	impact, impactErr := c.Access.ImpactOfEndpoint(c.Ctx, endpoint)
	if err := errors.Join(nodeErr, impactErr); err != nil {
		return err
	}
	return c.Show(view.Endpoint(on, endpoint, impact))
}

// EndpointUpdate changes an endpoint.
func EndpointUpdate(c *web.Context) error { return saveEndpoint(c, endpointInput) }

// EndpointPause pauses or resumes an endpoint.
func EndpointPause(c *web.Context) error {
	return saveEndpoint(c, func(form *web.Input) node.EndpointInput { return node.EndpointInput{Paused: new(form.Bool("paused"))} })
}

// EndpointDelete removes an endpoint.
func EndpointDelete(c *web.Context) error {
	return c.DoneUnless(c.Nodes.DeleteEndpoint(c.Ctx, c.ID("id"), c.ID("endpoint_id")), nodePath(c), "Deleted.")
}

func saveEndpoint(c *web.Context, read func(*web.Input) node.EndpointInput) error {
	err := web.Save(c, read, func(ctx context.Context, nodeID int64, in node.EndpointInput) (node.Endpoint, error) {
		return c.Nodes.UpdateEndpoint(ctx, nodeID, c.ID("endpoint_id"), in)
	})
	return c.DoneUnless(err, nodePath(c), "Saved.")
}

func endpointInput(form *web.Input) node.EndpointInput {
	return node.EndpointInput{
		Protocol: (*node.Protocol)(form.Given("protocol")), Port: form.GivenInt("port"), Name: form.Given("name"), Version: form.Version(),
		Settings: node.SettingsInput{
			Security: (*node.Security)(form.Given("security")), ServerName: form.Given("server_name"), AllowInsecure: new(form.Bool("allow_insecure")),
			ShortID: form.Given("short_id"), PrivateKey: form.Text("private_key"), Dest: form.Given("dest"), DestPort: form.GivenInt("dest_port"),
			Network: (*node.Network)(form.Given("network")), Path: form.Given("path"), Host: form.Given("host"), ServiceName: form.Given("service_name"),
			Cipher: form.Given("cipher"), UpMbps: form.GivenInt("up_mbps"), DownMbps: form.GivenInt("down_mbps"), Obfs: form.Given("obfs"),
			CongestionControl: form.Given("congestion_control"), KeepSessions: new(form.Bool("keep_sessions")),
		},
	}
}
