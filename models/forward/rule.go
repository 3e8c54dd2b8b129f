package forward

import (
	"cmp"
	"context"
	"net"
	"strconv"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/forwarder"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// State says whether a rule's port is open, or why not.
type State string

// The states.
const (
	Open           State = "open"
	UserDisabled   State = "user_disabled"
	NotEntitled    State = "not_entitled"
	OutOfRange     State = "out_of_range"
	OverLimit      State = "over_limit"
	EndpointLost   State = "endpoint_lost"
	EndpointPaused State = "endpoint_paused"
)

// Rule forwards one port of an agent, to an address or to one of its user's endpoints.
type Rule struct {
	ID         int64  `json:"id"`
	UserID     int64  `json:"user_id"`
	AgentID    int64  `json:"agent_id"`
	Name       string `json:"name"`
	ListenPort int    `json:"listen_port"`
	EndpointID *int64 `json:"endpoint_id"`
	// The target of a rule to an endpoint is not stored, and follows the endpoint.
	TargetHost string `json:"target_host"`
	TargetPort int    `json:"target_port"`
	UpBytes    int64  `json:"up_bytes"`
	DownBytes  int64  `json:"down_bytes"`
	// Problem is what the agent last reported.
	Problem   forwarder.Problem `json:"problem"`
	CreatedAt time.Time         `json:"created_at"`

	Username     string `json:"-" gorm:"->"`
	UserDisabled bool   `json:"-" gorm:"->"`
	// Older counts the user's earlier rules. When a limit shrinks, the oldest stay open.
	Older int        `json:"-" gorm:"->"`
	State State      `json:"state,omitempty" gorm:"-"`
	Agent node.Agent `json:"-" gorm:"-"`
	// EndpointName is empty for a rule to an address.
	EndpointName string `json:"-" gorm:"-"`
}

// TableName names the table for GORM.
func (Rule) TableName() string { return "forward_rules" }

// Entrance is the address that clients connect to.
func (r Rule) Entrance() string { return net.JoinHostPort(r.Agent.Host, strconv.Itoa(r.ListenPort)) }

// Target is the address that the agent connects to.
func (r Rule) Target() string { return net.JoinHostPort(r.TargetHost, strconv.Itoa(r.TargetPort)) }

// Carries reports a rule to an endpoint that is open whenever its user has that endpoint.
func (r Rule) Carries() bool {
	return r.EndpointID != nil && (r.State == Open || r.State == EndpointLost)
}

// LimitOf gives how many rules a user's plans allow.
func LimitOf(plans plan.UserPlans, now time.Time) int {
	return cmp.Or(plans.Limits(plan.ServiceForwarding, now).ForwardRules, plan.MaxForwardRules)
}

func (s *Store) rules(ctx context.Context) *gorm.DB {
	return s.db.Read(ctx).Joins("JOIN users ON users.id = forward_rules.user_id").Select(`forward_rules.*, username, users.status <> 'active' AS user_disabled,
		(SELECT COUNT(*) FROM forward_rules earlier WHERE earlier.user_id = forward_rules.user_id AND earlier.id < forward_rules.id) AS older`)
}

// RulesOf lists a user's rules, oldest first.
func (s *Store) RulesOf(ctx context.Context, userID int64) ([]Rule, error) {
	rules, err := db.All[Rule](s.rules(ctx).Where("user_id = ?", userID).Order("forward_rules.id"))
	if err == nil {
		_, err = s.judge(ctx, rules, s.db.Now())
	}
	return rules, err
}

// RulesOn reads a page of an agent's rules.
func (s *Store) RulesOn(ctx context.Context, agentID int64, search string, paging db.Paging) (db.Page[Rule], error) {
	query := db.Search(s.rules(ctx).Where("agent_id = ?", agentID), search, "username", "name", "target_host")
	page, err := db.List(query, paging, func(rule Rule) int64 { return rule.ID })
	if err == nil {
		_, err = s.judge(ctx, page.Items, s.db.Now())
	}
	return page, err
}

// judge fills in the state of rules, for pages and agents alike. It gives the instant at which the clock next changes one.
func (s *Store) judge(ctx context.Context, rules []Rule, now time.Time) (until time.Time, err error) {
	if len(rules) == 0 {
		return until, nil
	}
	userIDs := make([]int64, len(rules))
	for i, rule := range rules {
		userIDs[i] = rule.UserID
	}
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return until, err
	}
	holdings, err := s.access.HoldingsOfAll(ctx, userIDs)
	if err != nil {
		return until, err
	}
	plans, err := s.plans.OfUsers(ctx, userIDs)
	if err != nil {
		return until, err
	}
	// The catalog does not follow when agents were last seen.
	agents, err := db.All[node.Agent](s.db.Read(ctx).Select("id", "last_seen_at"))
	if err != nil {
		return until, err
	}
	lastSeen := map[int64]*time.Time{}
	for _, agent := range agents {
		lastSeen[agent.ID] = agent.LastSeenAt
	}
	for i := range rules {
		rule := &rules[i]
		rule.judge(catalog, holdings[rule.UserID], LimitOf(plans[rule.UserID], now), now)
		rule.Agent.LastSeenAt = lastSeen[rule.AgentID]
		until = clock.Sooner(until, clock.Sooner(holdings[rule.UserID].NextChange(now), plans[rule.UserID].NextChange(now)))
	}
	return until, nil
}

func (r *Rule) judge(catalog *node.Catalog, holdings *access.Holdings, limit int, now time.Time) {
	r.Agent, _ = catalog.Agent(r.AgentID)
	var endpoint node.Endpoint
	if r.EndpointID != nil {
		endpoint, _ = catalog.Endpoint(*r.EndpointID)
		on, _ := catalog.Node(endpoint.NodeID)
		r.TargetHost, r.TargetPort = endpoint.Address(on)
		r.EndpointName = on.Name + " " + endpoint.Protocol.Label()
	}
	switch {
	case r.UserDisabled:
		r.State = UserDisabled
	case !holdings.HasAccess(catalog, access.OnAgent(r.AgentID), now):
		r.State = NotEntitled
	case r.ListenPort < r.Agent.PortMin || r.ListenPort > r.Agent.PortMax:
		r.State = OutOfRange
	case r.Older >= limit:
		r.State = OverLimit
	case r.EndpointID != nil && catalog.Paused(endpoint):
		r.State = EndpointPaused
	case r.EndpointID != nil && !holdings.HasEndpoint(catalog, endpoint, now):
		r.State = EndpointLost
	default:
		r.State = Open
	}
}
