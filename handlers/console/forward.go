package console

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/forward"
	view "github.com/stile-console/stile/views/console"
)

// ForwardList shows the user's rules.
func ForwardList(c *web.Context) error {
	rules, err := c.Forward.RulesOf(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	options, err := c.Forward.OptionsOf(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	return c.Show(view.Forwarding(rules, options))
}

// ForwardCreate adds a rule.
func ForwardCreate(c *web.Context) error {
	form := c.Form()
	input := forward.Input{
		AgentID: form.Int("agent_id"), Name: form.Text("name"), ListenPort: int(form.Int("listen_port")),
		EndpointID: form.Int("endpoint_id"), TargetHost: form.Text("target_host"), TargetPort: int(form.Int("target_port")),
	}
	if err := form.Err(); err != nil {
		return err
	}
	rule, err := c.Forward.Create(c.Ctx, c.User.ID, input)
	if err != nil {
		return err
	}
	return c.Done("/forwarding", "Added %s.", rule.Entrance())
}

// ForwardDelete removes one of the user's rules.
func ForwardDelete(c *web.Context) error {
	if err := c.Forward.DeleteOwn(c.Ctx, c.User.ID, c.ID("id")); err != nil {
		return err
	}
	return c.Done("/forwarding", "Deleted.")
}
