package modeltest

import (
	"cmp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
)

// AddNode adds a node on loopback, with an endpoint for each protocol.
func (w *World) AddNode(t testing.TB, name string, protocols ...node.Protocol) (node.Node, []node.Endpoint) {
	t.Helper()
	added, err := w.Nodes.Create(t.Context(), node.Input{Name: &name, Host: new("127.0.0.1")})
	require.NoError(t, err)
	endpoints := make([]node.Endpoint, len(protocols))
	for i, protocol := range protocols {
		endpoints[i], err = w.Nodes.CreateEndpoint(t.Context(), added.ID, node.EndpointInput{Protocol: &protocol, Port: new(1000 + i)})
		require.NoError(t, err)
	}
	return added, endpoints
}

// AddAgent adds a forward agent on loopback.
func (w *World) AddAgent(t testing.TB, name string, firstPort, lastPort int) node.Agent {
	t.Helper()
	agent, err := w.Nodes.CreateAgent(t.Context(), node.AgentInput{Name: &name, Host: new("127.0.0.1"), PortMin: &firstPort, PortMax: &lastPort})
	require.NoError(t, err)
	return agent
}

// AddPlan adds a plan that is named after its slug, and is a bundle unless the input says otherwise.
func (w *World) AddPlan(t testing.TB, slug string, in plan.Input) plan.Plan {
	t.Helper()
	in.Name, in.Slug, in.Type = &slug, &slug, cmp.Or(in.Type, new(plan.TypeBundle))
	plan, err := w.Plans.Create(t.Context(), in)
	require.NoError(t, err)
	return plan
}

// AddTeam adds a team that is named after its slug.
func (w *World) AddTeam(t testing.TB, slug string, owner account.User, members ...account.User) team.Team {
	t.Helper()
	added, err := w.Teams.Create(t.Context(), team.Input{Name: &slug, Slug: &slug, OwnerID: &owner.ID})
	require.NoError(t, err)
	for _, member := range members {
		_, err := w.Teams.AddMember(t.Context(), added.ID, member.ID, team.RoleMember)
		require.NoError(t, err)
	}
	return added
}

// Grant grants directly, with no end.
func (w *World) Grant(t testing.TB, subject access.Subject, resource access.Resource) access.Entitlement {
	t.Helper()
	entitlement, err := w.Access.Grant(t.Context(), access.Grant{Subject: subject, Resource: resource})
	require.NoError(t, err)
	return entitlement
}

// Subscribe starts a term of a plan.
func (w *World) Subscribe(t testing.TB, subject access.Subject, to plan.Plan) plan.Subscription {
	t.Helper()
	subscription, err := w.Plans.Subscribe(t.Context(), plan.Assignment{Subject: subject, PlanID: to.ID})
	require.NoError(t, err)
	return subscription
}

// Tick applies a matrix in which exactly these endpoints are ticked.
func (w *World) Tick(t testing.TB, user account.User, endpoints ...node.Endpoint) access.Matrix {
	t.Helper()
	ticks := make([]access.Tick, len(endpoints))
	for i, endpoint := range endpoints {
		ticks[i].EndpointID = endpoint.ID
	}
	matrix, err := w.Access.Apply(t.Context(), user.ID, ticks, nil)
	require.NoError(t, err)
	return matrix
}

// Has asks the resolver.
func (w *World) Has(t testing.TB, user account.User, resource access.Resource) bool {
	t.Helper()
	allowed, err := w.Access.HasAccess(t.Context(), user.ID, resource)
	require.NoError(t, err)
	return allowed
}

// Spending is a plan that allows some dollars in 30 days.
func Spending(dollars money.Micros) plan.Input {
	return plan.Input{Limits: &plan.Limits{Spend30d: new(dollars * money.Dollar)}}
}

// WithNodes is a plan that gives some nodes.
func WithNodes(nodes ...node.Node) plan.Input {
	template := &plan.Template{}
	for _, one := range nodes {
		template.NodeIDs = append(template.NodeIDs, one.ID)
	}
	return plan.Input{Template: template}
}

// EntitlementsOf reads the first page of a subject's entitlements.
func (w *World) EntitlementsOf(t testing.TB, subject access.Subject) []access.Entitlement {
	t.Helper()
	page, err := w.Access.Entitlements(t.Context(), access.Filter{Subject: subject}, db.Paging{})
	require.NoError(t, err)
	return page.Items
}
