package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/node"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

func agentPath(c *web.Context) string { return ui.Path("/admin/agents/%d", c.ID("id")) }

// AgentList lists forward agents.
func AgentList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	page, err := c.Nodes.ListAgents(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	return c.Show(view.Agents(page))
}

// AgentShow shows an agent's command and rules.
func AgentShow(c *web.Context) error {
	agent, err := c.Nodes.Agent(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	token, err := c.Nodes.AgentToken(agent)
	if err != nil {
		return err
	}
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	rules, err := c.Forward.RulesOn(c.Ctx, agent.ID, c.Search(), paging)
	if err != nil {
		return err
	}
	return c.Show(view.Agent(agent, token, rules))
}

// AgentHolders shows who has an agent, and why.
func AgentHolders(c *web.Context) error {
	agent, err := c.Nodes.Agent(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	holders, err := c.Access.Holders(c.Ctx, access.OnAgent(agent.ID), c.Search(), paging)
	if err != nil {
		return err
	}
	return c.Show(view.AgentHolders(agent, holders))
}

// AgentSettings shows an agent's form.
func AgentSettings(c *web.Context) error {
	agent, err := c.Nodes.Agent(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	impact, err := c.Access.ImpactOn(c.Ctx, access.OnAgent(c.ID("id")))
	if err != nil {
		return err
	}
	return c.Show(view.AgentSettings(agent, impact))
}

// AgentCreate adds an agent.
func AgentCreate(c *web.Context) error {
	form := c.Form()
	input := agentInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	agent, err := c.Nodes.CreateAgent(c.Ctx, input)
	if err != nil {
		return err
	}
	return c.Done(ui.Path("/admin/agents/%d", agent.ID), "The agent is added. Now start it.")
}

// AgentUpdate changes an agent.
func AgentUpdate(c *web.Context) error {
	form := c.Form()
	input := agentInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Nodes.UpdateAgent(c.Ctx, c.ID("id"), input); err != nil {
		return err
	}
	return c.Done(agentPath(c)+"/settings", "Saved.")
}

// AgentRotateToken gives an agent a new token.
func AgentRotateToken(c *web.Context) error {
	if _, err := c.Nodes.RotateAgentToken(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Done(agentPath(c), "The token is new. The old one no longer works.")
}

// AgentDelete removes an agent.
func AgentDelete(c *web.Context) error {
	if err := c.Nodes.DeleteAgent(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Done("/admin/agents", "Deleted.")
}

// AgentRuleDelete removes a user's rule.
func AgentRuleDelete(c *web.Context) error {
	if err := c.Forward.DeleteOn(c.Ctx, c.ID("id"), c.ID("rule_id")); err != nil {
		return err
	}
	return c.Done(agentPath(c), "Deleted.")
}

func agentInput(form *web.Input) node.AgentInput {
	return node.AgentInput{
		Name: form.Given("name"), Host: form.Given("host"), PortMin: form.GivenInt("port_min"), PortMax: form.GivenInt("port_max"), Version: form.Version(),
	}
}
