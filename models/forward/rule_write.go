package forward

import (
	"cmp"
	"context"
	"slices"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/hostname"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

// Input makes a rule. It names an endpoint, or a host and a port. A listening port of 0 takes the first free one.
type Input struct {
	AgentID    int64
	Name       string
	ListenPort int
	EndpointID int64
	TargetHost string
	TargetPort int
}

// Options are what a user may make rules from.
type Options struct {
	Agents []node.Agent
	Cells  []access.Cell
	Limit  int
}

// OptionsOf reads a user's options.
func (s *Store) OptionsOf(ctx context.Context, userID int64) (Options, error) {
	matrix, err := s.access.Matrix(ctx, userID)
	if err != nil {
		return Options{}, err
	}
	plans, err := s.plans.OfUser(ctx, userID)
	if err != nil {
		return Options{}, err
	}
	options := Options{Cells: matrix.Ticked(), Limit: LimitOf(plans, matrix.Now)}
	for _, agent := range matrix.Catalog.Agents {
		if matrix.Holdings.HasAccess(matrix.Catalog, access.OnAgent(agent.ID), matrix.Now) {
			options.Agents = append(options.Agents, agent)
		}
	}
	return options, nil
}

// Create adds a rule for a user, within their plan's limit and the agent's range.
func (s *Store) Create(ctx context.Context, userID int64, in Input) (Rule, error) {
	options, err := s.OptionsOf(ctx, userID)
	if err != nil {
		return Rule{}, err
	}
	index := slices.IndexFunc(options.Agents, func(agent node.Agent) bool { return agent.ID == in.AgentID })
	if index < 0 {
		return Rule{}, fault.Invalid("agent_id", "Choose one of your agents.")
	}
	asked := Rule{UserID: userID, AgentID: in.AgentID, Agent: options.Agents[index], Name: in.Name, ListenPort: in.ListenPort}
	if err := cmp.Or(check.Line("name", &asked.Name, 80), s.aim(ctx, &asked, in, options.Cells)); err != nil {
		return Rule{}, err
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (Rule, error) {
		rule := asked
		rule.CreatedAt = tx.Now
		if err := tx.LockName(string(topic)); err != nil {
			return rule, err
		}
		if err := rule.checkRoom(tx, options.Limit); err != nil {
			return rule, err
		}
		if err := rule.takePort(tx); err != nil {
			return rule, err
		}
		if err := tx.Create(&rule).Error; err != nil {
			return rule, err
		}
		tx.Touch(topic)
		return rule, audit.Record(tx, "forward_rule.create", rule.ID, nil, rule)
	})
}

// aim checks a rule's target. The agent checks it again at every dial.
func (s *Store) aim(ctx context.Context, rule *Rule, in Input, cells []access.Cell) error {
	if in.EndpointID != 0 {
		index := slices.IndexFunc(cells, func(cell access.Cell) bool { return cell.Endpoint.ID == in.EndpointID })
		if index < 0 {
			return fault.Invalid("endpoint_id", "Choose one of your entries.")
		}
		rule.EndpointID = &in.EndpointID
		host, _ := cells[index].Endpoint.Address(cells[index].Node)
		return fault.Blame("endpoint_id", s.guard.CheckHost(ctx, host))
	}
	rule.TargetHost, rule.TargetPort = in.TargetHost, in.TargetPort
	if err := cmp.Or(hostname.Clean("target_host", &rule.TargetHost), check.Between("target_port", rule.TargetPort, 1, 65535)); err != nil {
		return err
	}
	if agent := rule.Agent; rule.TargetHost == agent.Host && rule.TargetPort >= agent.PortMin && rule.TargetPort <= agent.PortMax {
		return fault.Invalid("target_host", "A rule cannot lead back into its own agent.")
	}
	return fault.Blame("target_host", s.guard.CheckHost(ctx, rule.TargetHost))
}

func (r *Rule) checkRoom(tx *db.Tx, limit int) error {
	own, err := db.All[Rule](tx.Where("user_id = ?", r.UserID))
	if len(own) >= limit {
		return fault.Conflict("You have reached your limit of %d rules. Delete one first.", limit)
	}
	for _, other := range own {
		if r.EndpointID != nil && other.EndpointID != nil && *other.EndpointID == *r.EndpointID {
			return fault.Conflict("This entry goes through an agent already.").At("endpoint_id")
		}
	}
	return err
}

func (r *Rule) takePort(tx *db.Tx) error {
	var taken []int
	if err := tx.Model(&Rule{}).Where("agent_id = ?", r.AgentID).Order("listen_port").Pluck("listen_port", &taken).Error; err != nil {
		return err
	}
	isTaken := func() bool {
		_, found := slices.BinarySearch(taken, r.ListenPort)
		return found
	}
	if r.ListenPort != 0 {
		if isTaken() {
			return fault.Conflict("Port %d is taken.", r.ListenPort).At("listen_port")
		}
		return check.Between("listen_port", r.ListenPort, r.Agent.PortMin, r.Agent.PortMax)
	}
	for r.ListenPort = r.Agent.PortMin; r.ListenPort <= r.Agent.PortMax; r.ListenPort++ {
		if !isTaken() {
			return nil
		}
	}
	return fault.Conflict("This agent has no free port.").At("agent_id")
}

// DeleteOwn removes one of a user's rules. Anyone else's is not found.
func (s *Store) DeleteOwn(ctx context.Context, userID, id int64) error {
	return s.delete(ctx, id, func(rule Rule) bool { return rule.UserID == userID })
}

// DeleteOn lets root remove one of an agent's rules.
func (s *Store) DeleteOn(ctx context.Context, agentID, id int64) error {
	return s.delete(ctx, id, func(rule Rule) bool { return rule.AgentID == agentID })
}

func (s *Store) delete(ctx context.Context, id int64, allowed func(Rule) bool) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		tx.Touch(topic)
		rule, err := audit.Delete[Rule](tx, "forward_rule.delete", id)
		if err == nil && !allowed(rule) {
			return fault.NotFound()
		}
		return err
	})
}
