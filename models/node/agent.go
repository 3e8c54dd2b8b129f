package node

import (
	"cmp"
	"context"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/hostname"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// Agent is a machine that runs `stile agent` and forwards users' ports.
type Agent struct {
	ID         int64         `json:"id"`
	Name       string        `json:"name"`
	Host       string        `json:"host"`
	PortMin    int           `json:"port_min"`
	PortMax    int           `json:"port_max"`
	Token      secret.Sealed `json:"-"`
	TokenHash  string        `json:"-"`
	LastSeenAt *time.Time    `json:"last_seen_at"`
	Version    int64         `json:"version"`
	CreatedAt  time.Time     `json:"created_at"`
}

// TableName names the table for GORM.
func (Agent) TableName() string { return "forward_agents" }

// IsUp reports an agent that has called within the last minute.
func (a Agent) IsUp(now time.Time) bool {
	return a.LastSeenAt != nil && now.Sub(*a.LastSeenAt) < time.Minute
}

// AgentInput creates or changes an agent.
type AgentInput struct {
	Name    *string `json:"name"`
	Host    *string `json:"host"`
	PortMin *int    `json:"port_min"`
	PortMax *int    `json:"port_max"`
	Version *int64  `json:"version"`
}

func (in AgentInput) applyTo(agent *Agent) error {
	check.Assign(&agent.Name, in.Name)
	check.Assign(&agent.Host, in.Host)
	check.Assign(&agent.PortMin, in.PortMin)
	check.Assign(&agent.PortMax, in.PortMax)
	return cmp.Or(check.Name("name", &agent.Name, maxNameLength), hostname.Clean("host", &agent.Host),
		check.Between("port_min", agent.PortMin, 1, maxPort), check.Between("port_max", agent.PortMax, agent.PortMin, maxPort))
}

// Agent reads an agent.
func (s *Store) Agent(ctx context.Context, id int64) (Agent, error) {
	return db.ByID[Agent](s.db.Read(ctx), id)
}

// AgentByToken finds the agent that a token belongs to.
func (s *Store) AgentByToken(ctx context.Context, token string) (Agent, error) {
	agent, err := db.One[Agent](s.db.Read(ctx).Where("token_hash = ?", secret.Hash(token)))
	if fault.Is(err, fault.CodeNotFound) {
		return agent, errWrongToken()
	}
	return agent, err
}

// ListAgents reads a page of the agents whose name or host contains a text.
func (s *Store) ListAgents(ctx context.Context, search string, paging db.Paging) (db.Page[Agent], error) {
	return db.List(db.Search(s.db.Read(ctx), search, "name", "host"), paging, func(agent Agent) int64 { return agent.ID })
}

// AgentToken gives the token that an agent signs in with.
func (s *Store) AgentToken(agent Agent) (string, error) { return s.box.Open(agent.Token) }

// CreateAgent adds an agent, with a new token.
func (s *Store) CreateAgent(ctx context.Context, in AgentInput) (Agent, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Agent, error) {
		agent := Agent{Version: 1, CreatedAt: tx.Now}
		s.issueAgentToken(&agent)
		if err := in.applyTo(&agent); err != nil {
			return agent, err
		}
		if err := tx.Create(&agent).Error; err != nil {
			return agent, err
		}
		tx.Touch(Topic)
		return agent, audit.Record(tx, "agent.create", agent.ID, nil, agent)
	})
}

// UpdateAgent changes an agent. Rules outside a narrowed port range stay, closed.
func (s *Store) UpdateAgent(ctx context.Context, id int64, in AgentInput) (Agent, error) {
	return change(ctx, s, "agent.update", id, func(_ *db.Tx, agent *Agent) error {
		return cmp.Or(db.NextVersion(&agent.Version, in.Version), in.applyTo(agent))
	})
}

// RotateAgentToken gives an agent a new token, and ends the old one.
func (s *Store) RotateAgentToken(ctx context.Context, id int64) (Agent, error) {
	return change(ctx, s, "agent.rotate_token", id, func(_ *db.Tx, agent *Agent) error {
		s.issueAgentToken(agent)
		return db.NextVersion(&agent.Version, nil)
	})
}

// DeleteAgent removes an agent with its rules and entitlements.
func (s *Store) DeleteAgent(ctx context.Context, id int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if err := s.runDeleteHooks(tx, KindAgent, id); err != nil {
			return err
		}
		return remove[Agent](tx, "agent.delete", id)
	})
}

func (s *Store) issueAgentToken(agent *Agent) {
	token := secret.Token()
	agent.Token, agent.TokenHash = s.box.Seal(token), secret.Hash(token)
}
