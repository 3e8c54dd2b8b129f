package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/node"
	view "github.com/stile-console/stile/views/admin"
)

// EndpointCreate adds an endpoint to a node.
func EndpointCreate(c *web.Context) error {
	form := c.Form()
	input := endpointInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Nodes.CreateEndpoint(c.Ctx, c.ID("id"), input); err != nil {
		return err
	}
	return c.Done(nodePath(c), "The endpoint is added. The Daemon tab has the node's new configuration.")
}

// EndpointShow shows an endpoint's form.
func EndpointShow(c *web.Context) error {
	endpoint, err := c.Nodes.Endpoint(c.Ctx, c.ID("id"), c.ID("endpoint_id"))
	if err != nil {
		return err
	}
	on, err := c.Nodes.Get(c.Ctx, endpoint.NodeID)
	if err != nil {
		return err
	}
	impact, err := c.Access.ImpactOfEndpoint(c.Ctx, endpoint)
	if err != nil {
		return err
	}
	return c.Show(view.Endpoint(on, endpoint, impact))
}

// EndpointUpdate changes an endpoint.
func EndpointUpdate(c *web.Context) error {
	form := c.Form()
	input := endpointInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Nodes.UpdateEndpoint(c.Ctx, c.ID("id"), c.ID("endpoint_id"), input); err != nil {
		return err
	}
	return c.Done(nodePath(c), "Saved.")
}

// EndpointPause pauses or resumes an endpoint.
func EndpointPause(c *web.Context) error {
	form := c.Form()
	input := node.EndpointInput{Paused: new(form.Bool("paused"))}
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Nodes.UpdateEndpoint(c.Ctx, c.ID("id"), c.ID("endpoint_id"), input); err != nil {
		return err
	}
	return c.Done(nodePath(c), "Saved.")
}

// EndpointDelete removes an endpoint.
func EndpointDelete(c *web.Context) error {
	if err := c.Nodes.DeleteEndpoint(c.Ctx, c.ID("id"), c.ID("endpoint_id")); err != nil {
		return err
	}
	return c.Done(nodePath(c), "Deleted.")
}

func endpointInput(form *web.Input) node.EndpointInput {
	return node.EndpointInput{
		Protocol: (*node.Protocol)(form.Given("protocol")), Port: form.GivenInt("port"), Name: form.Given("name"),
		PublicHost: form.Given("public_host"), PublicPort: form.GivenInt("public_port"),
		Settings: settingsInput(form), Version: form.Version(),
	}
}

func settingsInput(form *web.Input) node.SettingsInput {
	return node.SettingsInput{
		Security: (*node.Security)(form.Given("security")), ServerName: form.Given("server_name"),
		Fingerprint: form.Given("fingerprint"), AllowInsecure: new(form.Bool("allow_insecure")),
		CertificateSHA256: form.Given("certificate_sha256"), Certificate: form.Text("certificate"),
		SkipPin: new(form.Bool("skip_pin")),

		ShortID: form.Given("short_id"), PrivateKey: form.Text("private_key"),
		Dest: form.Given("dest"), DestPort: form.GivenInt("dest_port"),

		Network: (*node.Network)(form.Given("network")), Path: form.Given("path"), Host: form.Given("host"),
		Mode: form.Given("mode"), ServiceName: form.Given("service_name"),

		Cipher: form.Given("cipher"), UpMbps: form.GivenInt("up_mbps"), DownMbps: form.GivenInt("down_mbps"),
		Obfs: form.Given("obfs"), HopPorts: form.Given("hop_ports"),
		CongestionControl: form.Given("congestion_control"), KeepSessions: new(form.Bool("keep_sessions")),
	}
}
