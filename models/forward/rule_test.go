package forward_test

import (
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/forwarder"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/forward"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// tenant is a user whose plan gives an agent with ten ports, and two rules.
type tenant struct {
	*modeltest.World
	t     *testing.T
	user  account.User
	agent node.Agent
	plan  plan.Plan
}

func newTenant(t *testing.T, w *modeltest.World) tenant {
	x := tenant{World: w, t: t, user: w.AddUser(t, "otter"), agent: w.AddAgent(t, "Relay", 2000, 2009)}
	x.plan = w.AddPlan(t, "pro", plan.Input{Limits: &plan.Limits{ForwardRules: 2}, Template: &plan.Template{AgentIDs: []int64{x.agent.ID}}})
	w.Subscribe(t, access.OfUser(x.user.ID), x.plan)
	return x
}

func (x tenant) add(in forward.Input) (forward.Rule, error) {
	in.AgentID = x.agent.ID
	return x.Forward.Create(x.t.Context(), x.user.ID, in)
}

func (x tenant) sync(report forwarder.Report) (open []string) {
	orders, err := x.Forward.Sync(x.t.Context(), x.agent.ID, report)
	require.NoError(x.t, err)
	for _, rule := range orders.Rules {
		open = append(open, fmt.Sprint(rule.Port, ">", rule.Target))
	}
	return open
}

func (x tenant) open() []string { return x.sync(forwarder.Report{Run: "run", Number: 1}) }

func (x tenant) rules() []forward.Rule {
	rules, err := x.Forward.RulesOf(x.t.Context(), x.user.ID)
	require.NoError(x.t, err)
	return rules
}

var toExample = forward.Input{TargetHost: "203.0.113.9", TargetPort: 443}

func TestABadRuleNamesItsField(t *testing.T) {
	x := newTenant(t, modeltest.New(t))
	_, others := x.AddNode(t, "Tokyo", node.VLESS)
	_, err := x.add(forward.Input{ListenPort: 2005, TargetHost: "203.0.113.9", TargetPort: 1})
	require.NoError(t, err)
	for _, c := range []struct {
		field string
		in    forward.Input
	}{
		{"target_host", forward.Input{TargetHost: "10.0.0.1", TargetPort: 1}},
		{"target_host", forward.Input{TargetHost: "[::ffff:192.168.0.1]", TargetPort: 1}},
		{"target_host", forward.Input{TargetHost: "0x0a000001", TargetPort: 1}},
		{"target_host", forward.Input{TargetHost: x.agent.Host, TargetPort: 2005}},
		{"target_port", forward.Input{TargetHost: "203.0.113.9"}},
		{"listen_port", forward.Input{ListenPort: 22, TargetHost: "203.0.113.9", TargetPort: 1}},
		{"listen_port", forward.Input{ListenPort: 2005, TargetHost: "203.0.113.9", TargetPort: 1}},
		{"endpoint_id", forward.Input{EndpointID: others[0].ID}},
	} {
		_, err := x.add(c.in)
		require.NotNil(t, fault.From(err), "%+v", c)
		require.Equal(t, c.field, fault.From(err).Field, "%+v", c)
	}
	stranger := tenant{World: x.World, t: t, user: x.AddUser(t, "heron"), agent: x.agent}
	_, err = stranger.add(toExample)
	require.Equal(t, "agent_id", fault.From(err).Field)
	require.True(t, fault.Is(x.Forward.DeleteOwn(t.Context(), stranger.user.ID, x.rules()[0].ID), fault.CodeNotFound))
	require.Len(t, x.rules(), 1)
}

func TestTheLimitHoldsUnderARaceAndPortsCloseWithTheirGrounds(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		x, ctx := newTenant(t, w), t.Context()
		var all sync.WaitGroup
		for range 6 {
			all.Go(func() { _, _ = x.add(toExample) })
		}
		all.Wait()
		require.Equal(t, []string{"2000>203.0.113.9:443", "2001>203.0.113.9:443"}, x.open())

		_, err := x.Plans.Update(ctx, x.plan.ID, plan.Input{Limits: &plan.Limits{ForwardRules: 1}})
		require.NoError(t, err)
		require.Len(t, x.open(), 1)
		require.Equal(t, forward.OverLimit, x.rules()[1].State)

		require.NoError(t, x.Accounts.SetStatus(ctx, []int64{x.user.ID}, account.Disabled))
		require.Empty(t, x.open())
		require.NoError(t, x.Accounts.SetStatus(ctx, []int64{x.user.ID}, account.Active))
		require.Len(t, x.open(), 1)

		x.Clock.Advance(30 * 24 * time.Hour)
		require.Empty(t, x.open())
		require.Equal(t, forward.NotEntitled, x.rules()[0].State)
	})
}

func TestAnEntryGoesThroughItsRuleWhileThatIsOpen(t *testing.T) {
	x := newTenant(t, modeltest.New(t))
	_, endpoints := x.AddNode(t, "Tokyo", node.VLESS, node.Trojan)
	x.Tick(t, x.user, endpoints...)
	ports := func() (ports []int) {
		entries, err := x.Profiles.Of(t.Context(), x.user)
		require.NoError(t, err)
		for _, entry := range entries.Entries {
			ports = append(ports, entry.Port)
		}
		return ports
	}
	_, err := x.add(forward.Input{EndpointID: endpoints[1].ID})
	require.NoError(t, err)
	require.Equal(t, []int{1000, 2000}, ports())
	require.Equal(t, []string{"2000>127.0.0.1:1001"}, x.open())

	x.Tick(t, x.user, endpoints[0])
	require.Empty(t, x.open(), "a hard cut closes the way round too")

	x.Tick(t, x.user, endpoints...)
	x.Clock.Advance(30 * 24 * time.Hour)
	require.Equal(t, []int{1000, 1001}, ports(), "without the agent the entry is direct again")
}

func TestAReportCountsOnce(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		x := newTenant(t, w)
		rule, err := x.add(toExample)
		require.NoError(t, err)
		report := func(run string, number int64) forwarder.Report {
			return forwarder.Report{Run: run, Number: number, Traffic: []forwarder.Traffic{{RuleID: rule.ID, Up: 1, Down: 10}, {RuleID: 999, Up: 5}}}
		}
		for _, one := range []forwarder.Report{report("a", 1), report("a", 1), report("a", 2), report("b", 1), report("a", 1), report("a", 2)} {
			x.sync(one)
		}
		_, err = x.Forward.Sync(t.Context(), x.AddAgent(t, "Other", 1, 2).ID, report("c", 1))
		require.NoError(t, err)
		require.Equal(t, []int64{3, 30}, []int64{x.rules()[0].UpBytes, x.rules()[0].DownBytes})

		x.sync(forwarder.Report{Run: "a", Number: 3, Problems: map[int64]forwarder.Problem{rule.ID: forwarder.CannotListen}})
		require.Equal(t, forwarder.CannotListen, x.rules()[0].Problem)
		x.open()
		require.Empty(t, x.rules()[0].Problem)
	})
}
