package api

import (
	"context"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/node"
)

// agentWithToken is one agent with its token. Lists leave the token out.
type agentWithToken struct {
	node.Agent
	Token string `json:"token"`
}

func withAgentToken(c *web.Context) func(node.Agent, error) (agentWithToken, error) {
	return func(agent node.Agent, err error) (reply agentWithToken, _ error) {
		if reply.Agent = agent; err == nil {
			reply.Token, err = c.Nodes.AgentToken(agent)
		}
		return reply, err
	}
}

// AgentList lists agents.
func AgentList(c *web.Context) error { return c.Answer(web.Searched(c, c.Nodes.ListAgents)) }

// AgentCreate adds an agent.
func AgentCreate(c *web.Context) error {
	return web.Create(c, func(ctx context.Context, in node.AgentInput) (agentWithToken, error) {
		return withAgentToken(c)(c.Nodes.CreateAgent(ctx, in))
	})
}

// AgentShow reads an agent.
func AgentShow(c *web.Context) error {
	return c.Answer(withAgentToken(c)(c.Nodes.Agent(c.Ctx, c.ID("id"))))
}

// AgentUpdate changes an agent.
func AgentUpdate(c *web.Context) error { return web.Update(c, c.Nodes.UpdateAgent) }

// AgentDelete removes an agent.
func AgentDelete(c *web.Context) error { return c.Deleted(c.Nodes.DeleteAgent(c.Ctx, c.ID("id"))) }

// AgentRotateToken gives an agent a new token.
func AgentRotateToken(c *web.Context) error {
	return c.Answer(withAgentToken(c)(c.Nodes.RotateAgentToken(c.Ctx, c.ID("id"))))
}

// AgentRules lists an agent's rules.
func AgentRules(c *web.Context) error {
	agent, err := c.Nodes.Agent(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Answer(web.SearchedIn(c, agent.ID, c.Forward.RulesOn))
}
