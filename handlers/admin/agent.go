package admin

import (
	"errors"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/node"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

func agentPath(c *web.Context) string { return ui.Path("/admin/agents/%d", c.ID("id")) }

// AgentList lists forward agents.
func AgentList(c *web.Context) error { return web.ShowList(c, c.Nodes.ListAgents, view.Agents) }

// AgentShow shows an agent's command and rules.
func AgentShow(c *web.Context) error {
	agent, agentErr := c.Nodes.Agent(c.Ctx, c.ID("id"))
	token, tokenErr := c.Nodes.AgentToken(agent)
	rules, rulesErr := web.SearchedIn(c, agent.ID, c.Forward.RulesOn)
	if err := errors.Join(agentErr, tokenErr, rulesErr); err != nil {
		return err
	}
	return c.Show(view.Agent(agent, token, rules))
}

// AgentHolders shows who has an agent, and why.
func AgentHolders(c *web.Context) error {
	agent, agentErr := c.Nodes.Agent(c.Ctx, c.ID("id"))
	holders, holdersErr := web.SearchedIn(c, access.OnAgent(agent.ID), c.Access.Holders)
	if err := errors.Join(agentErr, holdersErr); err != nil {
		return err
	}
	return c.Show(view.AgentHolders(agent, holders))
}

// AgentSettings shows an agent's form.
func AgentSettings(c *web.Context) error {
	agent, agentErr := c.Nodes.Agent(c.Ctx, c.ID("id"))
	impact, impactErr := c.Access.ImpactOn(c.Ctx, access.OnAgent(c.ID("id")))
	if err := errors.Join(agentErr, impactErr); err != nil {
		return err
	}
	return c.Show(view.AgentSettings(agent, impact))
}

// AgentCreate adds an agent.
func AgentCreate(c *web.Context) error {
	agent, err := web.Submit(c, agentInput, func(in node.AgentInput) (node.Agent, error) { return c.Nodes.CreateAgent(c.Ctx, in) })
	return c.DoneUnless(err, ui.Path("/admin/agents/%d", agent.ID), "The agent is added. Now start it.")
}

// AgentUpdate changes an agent.
func AgentUpdate(c *web.Context) error {
	return c.DoneUnless(web.Save(c, agentInput, c.Nodes.UpdateAgent), agentPath(c)+"/settings", "Saved.")
}

// AgentRotateToken gives an agent a new token.
func AgentRotateToken(c *web.Context) error {
	_, err := c.Nodes.RotateAgentToken(c.Ctx, c.ID("id"))
	return c.DoneUnless(err, agentPath(c), "The token is new. The old one no longer works.")
}

// AgentDelete removes an agent.
func AgentDelete(c *web.Context) error {
	return c.DoneUnless(c.Nodes.DeleteAgent(c.Ctx, c.ID("id")), "/admin/agents", "Deleted.")
}

// AgentRuleDelete removes a user's rule.
func AgentRuleDelete(c *web.Context) error {
	return c.DoneUnless(c.Forward.DeleteOn(c.Ctx, c.ID("id"), c.ID("rule_id")), agentPath(c), "Deleted.")
}

func agentInput(form *web.Input) node.AgentInput {
	return node.AgentInput{
		Name: form.Given("name"), Host: form.Given("host"), PortMin: form.GivenInt("port_min"), PortMax: form.GivenInt("port_max"), Version: form.Version(),
	}
}
