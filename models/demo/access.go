package demo

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/stile-console/stile/internal/bytesize"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/forwarder"
	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/forward"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
	"github.com/stile-console/stile/models/traffic"
)

// The hosts are from the ranges kept for documentation, so nothing in the demo leads to a real machine.
var demoNodes = []struct {
	name, host string
	protocols  []node.Protocol
}{
	{"Tokyo", "203.0.113.10", []node.Protocol{node.VLESS, node.VLESS, node.Shadowsocks, node.Hysteria2}},
	{"Frankfurt", "198.51.100.20", node.Protocols},
	{"Los Angeles", "2001:db8::30", []node.Protocol{node.VLESS, node.Shadowsocks, node.Trojan}},
}

// accessSeed keeps the first failure, so that the steps read as a story.
type accessSeed struct {
	*Stage
	err       error
	nodeIDs   []int64
	endpoints [][]node.Endpoint
	agent     node.Agent
}

func (s *accessSeed) did(_ any, err error) { s.err = errors.Join(s.err, err) }

func seedAccess(ctx context.Context, stage *Stage) error {
	s := &accessSeed{Stage: stage}
	steps := []func(context.Context){s.addMachines, s.addPlans, s.addGrants, s.addTraffic, s.addRule, s.addPool}
	for _, step := range steps {
		if step(ctx); s.err != nil {
			return s.err
		}
	}
	s.addLinkSettings(ctx)
	return s.err
}

func (s *accessSeed) addMachines(ctx context.Context) {
	for _, wanted := range demoNodes {
		one, err := s.Nodes.Create(ctx, node.Input{Name: &wanted.name, Host: &wanted.host})
		s.did(one, err)
		var endpoints []node.Endpoint
		for i, protocol := range wanted.protocols {
			endpoint, err := s.Nodes.CreateEndpoint(ctx, one.ID, node.EndpointInput{Protocol: &protocol, Port: new(8443 + i)})
			s.did(endpoint, err)
			endpoints = append(endpoints, endpoint)
		}
		s.nodeIDs, s.endpoints = append(s.nodeIDs, one.ID), append(s.endpoints, endpoints)
	}
	s.daemonNodeID = s.nodeIDs[0]
	s.did(s.Nodes.UpdateEndpoint(ctx, 0, s.endpoints[2][2].ID, node.EndpointInput{Paused: new(true)}))
	var err error
	s.agent, err = s.Nodes.CreateAgent(ctx, node.AgentInput{Name: new("Hong Kong"), Host: new("192.0.2.40"), PortMin: new(20000), PortMax: new(20099)})
	s.did(s.agent, err)
}

func (s *accessSeed) addPlans(ctx context.Context) {
	add := func(name, slug, description string, kind plan.Type, dollars money.Micros, in plan.Input) int64 {
		in.Name, in.Slug, in.Description, in.Type, in.Price, in.IsPublic = &name, &slug, &description, &kind, new(dollars*money.Dollar), new(true)
		plan, err := s.Plans.Create(ctx, in)
		s.did(plan, err)
		return plan.ID
	}
	starter := add("Starter", "starter", "AI calls for light use.", plan.TypeRelay, 9, plan.Input{
		TrialDays: new(7), Limits: &plan.Limits{
			Spend5h: new(money.Dollar), Spend30d: new(12 * money.Dollar),
			Models: []string{"echo", "echo-mini"}, CallsPerMinute: 20,
		},
	})
	pro := add("Pro", "pro", "AI calls, a node and port forwarding.", plan.TypeBundle, 29, plan.Input{
		SortOrder: new(1), Template: &plan.Template{NodeIDs: s.nodeIDs[:1], AgentIDs: []int64{s.agent.ID}, Features: []feature.Key{feature.WebChat}},
		Limits: &plan.Limits{
			Spend5h: new(2 * money.Dollar), Spend7d: new(15 * money.Dollar), Spend30d: new(40 * money.Dollar),
			TrafficBytes: 100 * bytesize.GiB, TotalTrafficBytes: 200 * bytesize.GiB, Devices: 5, ForwardRules: 3,
		},
	})
	shared := add("Team nodes", "team-nodes", "One node for every member.", plan.TypeNode, 49, plan.Input{
		SortOrder: new(2), SoldTo: new(plan.SoldToTeam), Template: &plan.Template{NodeIDs: s.nodeIDs[2:]},
		Limits: &plan.Limits{TrafficBytes: 50 * bytesize.GiB, SpeedMbps: 200},
	})
	riverbank, err := s.Teams.Create(ctx, team.Input{Name: new("Riverbank"), Slug: new("riverbank"), OwnerID: &s.Users[0].ID})
	s.did(riverbank, err)
	s.did(s.Teams.AddMember(ctx, riverbank.ID, s.Users[1].ID, team.RoleAdmin))
	s.did(s.Teams.AddMember(ctx, riverbank.ID, s.Users[2].ID, team.RoleMember))
	end := new(s.Clock.Now().Add(history).AddDate(0, 0, 24))
	s.did(s.Plans.Subscribe(ctx, plan.Assignment{Subject: access.OfUser(s.Users[0].ID), PlanID: pro, ExpiresAt: end}))
	s.did(s.Plans.Subscribe(ctx, plan.Assignment{Subject: access.OfTeam(riverbank.ID), PlanID: shared, ExpiresAt: end}))
	s.did(s.Plans.Subscribe(ctx, plan.Assignment{Subject: access.OfUser(s.Users[3].ID), PlanID: starter, Trial: true}))
}

func (s *accessSeed) addGrants(ctx context.Context) {
	// The first user keeps what they inherit, less one cell, and gets two cells of their own.
	tokyo, frankfurt, losAngeles := s.endpoints[0], s.endpoints[1], s.endpoints[2]
	s.did(s.Access.Apply(ctx, s.Users[0].ID, []access.Tick{
		{EndpointID: tokyo[0].ID}, {EndpointID: tokyo[2].ID}, {EndpointID: tokyo[3].ID}, {EndpointID: losAngeles[0].ID}, {EndpointID: losAngeles[2].ID},
		{EndpointID: frankfurt[0].ID, Note: "Frankfurt, for work"}, {EndpointID: frankfurt[3].ID},
	}, nil))
	s.did(s.Access.Grant(ctx, access.Grant{
		Subject: access.OfUser(s.Users[3].ID), Resource: access.OnNode(s.nodeIDs[1], node.Shadowsocks), Metadata: metadata.Labelled("old-friends"),
	}))
	s.did(nil, s.Access.GrantToAll(ctx, []access.Subject{access.OfUser(s.Users[4].ID), access.OfUser(s.Users[5].ID)}, access.Grant{
		Resource: access.OnNode(s.nodeIDs[0], ""), Promotion: "Launch month", ExpiresAt: new(s.Clock.Now().Add(history).AddDate(0, 0, 10)),
	}))
	s.did(s.Traffic.SetQuota(ctx, s.Users[0].ID, s.nodeIDs[1], traffic.QuotaInput{Limit: check.Given(new(40 * bytesize.GiB))}))
}

func (s *accessSeed) addTraffic(ctx context.Context) {
	usersOf := [][]int{{0, 4, 5}, {0, 3}, {0, 1, 2}}
	for days := 29; days >= 0; days-- {
		s.Clock.Ago(time.Duration(days) * 24 * time.Hour)
		for i, nodeID := range s.nodeIDs {
			report := map[int64]traffic.Bytes{}
			for _, user := range usersOf[i] {
				down := 100*bytesize.MiB + rand.N(1500*bytesize.MiB)
				report[s.Users[user].ID] = traffic.Bytes{Up: down / 8, Down: down}
			}
			s.did(nil, s.Traffic.Count(ctx, nodeID, report))
		}
	}
}

func (s *accessSeed) addRule(ctx context.Context) {
	rule, err := s.Forward.Create(ctx, s.Users[0].ID, forward.Input{AgentID: s.agent.ID, Name: "Shortcut to Tokyo", EndpointID: s.endpoints[0][2].ID})
	s.did(rule, err)
	s.Clock.Ago(time.Hour)
	s.did(s.Forward.Sync(ctx, s.agent.ID, forwarder.Report{
		Run: "demo", Number: 1, Traffic: []forwarder.Traffic{{RuleID: rule.ID, Up: 210 * bytesize.MiB, Down: 3 * bytesize.GiB}},
	}))
}
