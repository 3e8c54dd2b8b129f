package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/node"
)

// agentWithToken is one agent with its token. Lists leave the token out.
type agentWithToken struct {
	node.Agent
	Token string `json:"token"`
}

// AgentList lists agents.
func AgentList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	agents, err := c.Nodes.ListAgents(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, agents)
}

// AgentCreate adds an agent.
func AgentCreate(c *web.Context) error {
	var input node.AgentInput
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	agent, err := c.Nodes.CreateAgent(c.Ctx, input)
	if err != nil {
		return err
	}
	return replyAgent(c, http.StatusCreated, agent)
}

// AgentShow reads an agent.
func AgentShow(c *web.Context) error {
	agent, err := c.Nodes.Agent(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return replyAgent(c, http.StatusOK, agent)
}

// AgentUpdate changes an agent.
func AgentUpdate(c *web.Context) error {
	var input node.AgentInput
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	agent, err := c.Nodes.UpdateAgent(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, agent)
}

// AgentDelete removes an agent.
func AgentDelete(c *web.Context) error {
	if err := c.Nodes.DeleteAgent(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

// AgentRotateToken gives an agent a new token.
func AgentRotateToken(c *web.Context) error {
	agent, err := c.Nodes.RotateAgentToken(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return replyAgent(c, http.StatusOK, agent)
}

// AgentRules lists an agent's rules.
func AgentRules(c *web.Context) error {
	agent, err := c.Nodes.Agent(c.Ctx, c.ID("id"))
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
	return c.Reply(http.StatusOK, rules)
}

func replyAgent(c *web.Context, status int, agent node.Agent) error {
	token, err := c.Nodes.AgentToken(agent)
	if err != nil {
		return err
	}
	return c.Reply(status, agentWithToken{Agent: agent, Token: token})
}
