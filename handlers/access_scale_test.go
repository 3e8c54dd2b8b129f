package handlers_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/forward"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
	"github.com/stile-console/stile/models/traffic"
)

// fleet is an installation in which every user has a plan with a tenth of the nodes, the first node and an agent, and every tenth user is in a team.
type fleet struct {
	*handlertest.Server
	// user has every node through their team.
	user      *handlertest.Client
	endpoints []node.Endpoint
	team      team.Team
}

func newFleet(t testing.TB, users, nodes int) fleet {
	f := fleet{Server: handlertest.New(t)}
	f.user = f.NewUser("otter")
	agent, templates := f.AddAgent(t, "Relay", 1000, 9000), make([]plan.Template, min(nodes, 10))
	f.team = f.AddTeam(t, "everything", f.user.User)
	for i := range nodes {
		added, endpoints := f.AddNode(t, fmt.Sprint("Node ", i), node.Protocols...)
		f.endpoints, templates[i%10].NodeIDs = append(f.endpoints, endpoints...), append(templates[i%10].NodeIDs, added.ID)
		f.Grant(t, access.OfTeam(f.team.ID), access.OnNode(added.ID, ""))
	}
	var plans []plan.Plan
	for i, template := range templates {
		template.NodeIDs, template.AgentIDs = append(template.NodeIDs, f.endpoints[0].NodeID), []int64{agent.ID}
		plans = append(plans, f.AddPlan(t, fmt.Sprint("plan-", i), plan.Input{Template: &template, Limits: &plan.Limits{TrafficBytes: 1 << 40}}))
	}
	f.Subscribe(t, access.OfUser(f.user.User.ID), plans[0])
	everyone, report := []account.User{f.user.User}, map[int64]traffic.Bytes{}
	require.NoError(t, f.DB.Write(t.Context(), func(tx *db.Tx) error {
		for i := 1; i < users; i++ {
			user, err := f.Accounts.Insert(tx, account.Input{Username: new(fmt.Sprint("user", i))}, "")
			require.NoError(t, err)
			_, err = f.Plans.SubscribeIn(tx, plan.Assignment{Subject: access.OfUser(user.ID), PlanID: plans[i%len(plans)].ID})
			require.NoError(t, err)
			everyone, report[user.ID] = append(everyone, user), traffic.Bytes{Up: 1, Down: 1}
		}
		return nil
	}))
	require.NoError(t, f.Traffic.Count(t.Context(), f.endpoints[0].NodeID, report))
	for i := 0; i < users; i += 10 {
		team := f.AddTeam(t, fmt.Sprint("team-", i), everyone[i])
		_, err := f.Access.Grant(t.Context(), access.Grant{Subject: access.OfTeam(team.ID), Resource: access.OnAgent(agent.ID), Promotion: team.Name})
		require.NoError(t, err)
		_, err = f.Forward.Create(t.Context(), everyone[i].ID, forward.Input{AgentID: agent.ID, EndpointID: f.endpoints[0].ID})
		require.NoError(t, err)
	}
	return f
}

type errand struct {
	name string
	run  func()
}

func (f fleet) errands() []errand {
	var errands []errand
	get := func(client *handlertest.Client, paths ...string) {
		for _, path := range paths {
			errands = append(errands, errand{path, func() { client.Get(path).Is(http.StatusOK) }})
		}
	}
	matrix := fmt.Sprintf("/admin/users/%d/node-quotas", f.user.User.ID)
	get(f.Root(), "/admin/nodes", "/admin/nodes/1", "/admin/nodes/1/holders", "/admin/nodes/2/holders", "/admin/nodes/1/settings", "/admin/agents", "/admin/agents/1", "/admin/agents/1/holders",
		"/admin/plans", "/admin/plans/1", "/admin/subscriptions", "/admin/teams", "/admin/teams/1", "/admin/entitlements", "/admin/entitlements?q=otter", "/admin/entitlements/promotions",
		matrix, fmt.Sprintf("/admin/users/%d/access", f.user.User.ID))
	get(f.user, "/nodes", "/forwarding", "/teams", "/teams/1")
	var all []string
	for _, endpoint := range f.endpoints {
		all = append(all, "cell", fmt.Sprint(endpoint.ID))
	}
	link := f.LinkOf(f.user.User) + "?format=clash"
	return append(errands,
		errand{"clash", func() { f.Anonymous().Get(link).Is(http.StatusOK) }},
		errand{"preview", func() { f.Root().HX().Post(matrix+"/preview", all...).Is(http.StatusOK) }},
		errand{"clear and tick all", func() {
			f.Root().HX().Post(matrix).Is(http.StatusOK)
			f.Root().HX().Post(matrix, all...).Is(http.StatusOK)
		}},
	)
}

func (f fleet) daemonPath(name string) string {
	return fmt.Sprintf("/api/v1/server/UniProxy/%s?node_id=%d&token=%s", name, f.endpoints[1].ID, f.Token().Get("/api/admin/nodes/1").JSON("token"))
}

func TestAccessPagesTakeAFixedNumberOfQueries(t *testing.T) {
	queries := func(users, nodes int) map[string]int64 {
		f, counts := newFleet(t, users, nodes), map[string]int64{}
		for _, errand := range f.errands() {
			errand.run()
			before := f.DB.Statements()
			errand.run()
			counts[errand.name] = f.DB.Statements() - before
		}
		return counts
	}
	small := queries(2, 2)
	require.Equal(t, small, queries(60, 12))
	t.Log(small)
}

func BenchmarkScaleAccess(b *testing.B) {
	for _, users := range []int{1_000, 10_000} {
		b.Run(fmt.Sprint(users, " users"), func(b *testing.B) {
			f := newFleet(b, users, 100)
			poll, push := f.daemonPath("user"), f.daemonPath("push")
			list := f.Anonymous().Get(poll)
			require.Len(b, list.JSON("users").Array(), users)
			current, report := f.Anonymous().With("If-None-Match", list.Header.Get("ETag")), map[int][2]int{}
			for id := range users {
				report[id+1] = [2]int{1, 1}
			}
			pollAfterChangeTo := func(subject access.Subject) func() {
				return func() {
					f.Grant(b, subject, access.OnAgent(1))
					current.Get(poll).Is(http.StatusNotModified)
				}
			}
			for _, errand := range append([]errand{
				{"poll after a change to a user", pollAfterChangeTo(access.OfUser(f.user.User.ID))},
				{"poll after a change to a team", pollAfterChangeTo(access.OfTeam(f.team.ID))},
				{"push of every user", func() { f.Anonymous().JSON(http.MethodPost, push, report).Is(http.StatusOK) }},
			}, f.errands()...) {
				b.Run(errand.name, func(b *testing.B) {
					errand.run()
					before := f.DB.Statements()
					for b.Loop() {
						errand.run()
					}
					b.ReportMetric(float64(f.DB.Statements()-before)/float64(b.N), "queries/op")
				})
			}
		})
	}
}

// BenchmarkScaleUnchangedPoll polls both sizes in turn, so that whatever else the machine does falls on both alike.
func BenchmarkScaleUnchangedPoll(b *testing.B) {
	var polls []func() time.Duration
	for _, users := range []int{1_000, 10_000} {
		f := newFleet(b, users, 1)
		path := f.daemonPath("user")
		current := f.Anonymous().With("If-None-Match", f.Anonymous().Get(path).Header.Get("ETag"))
		polls = append(polls, func() time.Duration {
			start := time.Now()
			current.Get(path).Is(http.StatusNotModified)
			return time.Since(start)
		})
	}
	var small, large []time.Duration
	for b.Loop() {
		small, large = append(small, polls[0]()), append(large, polls[1]())
	}
	slices.Sort(small)
	slices.Sort(large)
	b.ReportMetric(float64(small[b.N/2]), "median-ns/1000-users")
	b.ReportMetric(float64(large[b.N/2]), "median-ns/10000-users")
}
