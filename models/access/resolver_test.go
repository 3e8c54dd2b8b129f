package access_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

func TestEverySubjectResourceAndSourceGivesAccessUntilItsVeryEnd(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx := t.Context()
		tokyo, _ := w.AddNode(t, "Tokyo", node.VLESS)
		template := plan.Template{NodeIDs: []int64{tokyo.ID}, AgentIDs: []int64{w.AddAgent(t, "Relay", 1, 9).ID}, Features: []feature.Key{feature.WebChat}}
		pro := w.AddPlan(t, "all", plan.Input{TrialDays: new(1), Template: &template})
		for _, source := range []access.SourceType{access.FromDirect, access.FromPromotion, access.FromSubscription, access.FromTrial} {
			for _, throughTeam := range []bool{false, true} {
				name := fmt.Sprint(source, "-", throughTeam)
				user, end := w.AddUser(t, name), w.DB.Now().Add(time.Hour)
				subject := access.OfUser(user.ID)
				if throughTeam {
					subject = access.OfTeam(w.AddTeam(t, name, user).ID)
				}
				if source == access.FromDirect || source == access.FromPromotion {
					for _, resource := range template.Resources() {
						modeltest.Must(w.Access.Grant(ctx, access.Grant{Subject: subject, Resource: resource, SourceType: source, ExpiresAt: &end}))
					}
				} else {
					modeltest.Must(w.Plans.Subscribe(ctx, plan.Assignment{Subject: subject, PlanID: pro.ID, ExpiresAt: &end, Trial: source == access.FromTrial}))
				}

				w.Clock.Set(end.Add(-time.Microsecond))
				held := modeltest.Must(w.Access.GetUserEntitlements(ctx, user.ID))
				require.Len(t, held, 3, name)
				for i, resource := range template.Resources() {
					require.Equal(t, source, held[i].SourceType)
					require.True(t, w.Has(t, user, resource), name)
					require.Equal(t, []access.Resource{resource}, modeltest.Must(w.Access.GetAccessibleResources(ctx, user.ID, resource.ResourceType)))
				}
				require.Equal(t, template.Features, modeltest.Must(w.Access.EntitledFeatures(ctx, user.ID)))

				w.Clock.Set(end)
				require.Empty(t, modeltest.Must(w.Access.GetUserEntitlements(ctx, user.ID)), name)
				require.Empty(t, modeltest.Must(w.Access.EntitledFeatures(ctx, user.ID)), "a cached answer ends on time too")
				for _, resource := range template.Resources() {
					require.False(t, w.Has(t, user, resource), name)
				}
			}
		}
	})
}

func TestResolvingTakesAsManyQueriesForTwentyTeamsAsForOne(t *testing.T) {
	w := modeltest.New(t)
	user := w.AddUser(t, "otter")
	tokyo, _ := w.AddNode(t, "Tokyo", node.VLESS)
	queries := func(teams int) int64 {
		for i := range teams {
			w.Grant(t, access.OfTeam(w.AddTeam(t, fmt.Sprint("team-", teams, "-", i), user).ID), access.OnNode(tokyo.ID, ""))
		}
		modeltest.Must(w.Nodes.Catalog(t.Context()))
		before := w.DB.Statements()
		require.True(t, w.Has(t, user, access.OnNode(tokyo.ID, "")))
		require.GreaterOrEqual(t, len(modeltest.Must(w.Access.GetUserEntitlements(t.Context(), user.ID))), teams)
		require.Len(t, modeltest.Must(w.Access.GetAccessibleResources(t.Context(), user.ID, access.ResourceNode)), 1)
		return w.DB.Statements() - before
	}
	require.Equal(t, queries(1), queries(19))
}

func TestGrantingAgainReactivatesTheRow(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user, chat := w.AddUser(t, "otter"), access.OnFeature(feature.WebChat)
		first := w.Grant(t, access.OfUser(user.ID), chat)
		modeltest.RequireFault(t, fault.CodeConflict, modeltest.Failure(w.Access.Revoke(t.Context(), first.ID, new(first.Version+1))))
		modeltest.Must(w.Access.Revoke(t.Context(), first.ID, &first.Version))
		require.False(t, w.Has(t, user, chat))
		require.Equal(t, first.ID, w.Grant(t, access.OfUser(user.ID), chat).ID)
		require.True(t, w.Has(t, user, chat))
	})
}

func TestDeletingLeavesNothingDangling(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx := t.Context()
		owner, user := w.AddUser(t, "otter"), w.AddUser(t, "heron")
		tokyo, endpoints := w.AddNode(t, "Tokyo", node.VLESS, node.Trojan)
		agent, team := w.AddAgent(t, "Relay", 1, 9), w.AddTeam(t, "river", owner, user)
		plan := w.AddPlan(t, "pro", plan.Input{Template: &plan.Template{NodeIDs: []int64{tokyo.ID}, AgentIDs: []int64{agent.ID}, Features: []feature.Key{feature.WebChat}}})
		w.Subscribe(t, access.OfTeam(team.ID), plan)
		w.Subscribe(t, access.OfUser(user.ID), plan)
		modeltest.Must(w.Access.Apply(ctx, user.ID, []access.Tick{{EndpointID: endpoints[0].ID, Note: "mine"}}, nil))
		rows := func(table string) int64 { return modeltest.Must(db.Count[struct{}](w.DB.Read(ctx).Table(table))) }

		require.Equal(t, access.Impact{Count: 2, Names: []string{"otter", "heron"}}, modeltest.Must(w.Access.ImpactOn(ctx, access.OnNode(tokyo.ID, ""))))
		require.Equal(t, []string{"otter"}, modeltest.Must(w.Access.ImpactOfEndpoint(ctx, endpoints[1])).Names)
		require.Equal(t, []string{"river", "heron"}, modeltest.Must(w.Plans.Impact(ctx, plan.ID)).Names)
		require.Equal(t, 2, modeltest.Must(w.Access.ImpactOfTeam(ctx, team.ID)).Count)

		require.NoError(t, w.Nodes.Delete(ctx, tokyo.ID))
		require.NoError(t, w.Nodes.DeleteAgent(ctx, agent.ID))
		require.False(t, w.Has(t, user, access.OnNode(tokyo.ID, "")) || w.Has(t, user, access.OnAgent(agent.ID)))
		require.Equal(t, []access.Resource{access.OnFeature(feature.WebChat)}, modeltest.Must(w.Plans.Get(ctx, plan.ID)).Template.Resources())
		require.Equal(t, []int64{2, 0, 0, 0}, []int64{rows("entitlements"), rows("exclusions"), rows("cell_choices"), rows("endpoints")})

		modeltest.RequireFault(t, fault.CodeConflict, w.Accounts.Delete(ctx, owner.ID))
		require.NoError(t, w.Accounts.Delete(ctx, user.ID))
		require.NoError(t, modeltest.Failure(w.Plans.Delete(ctx, plan.ID)))
		require.False(t, w.Has(t, owner, access.OnFeature(feature.WebChat)))
		require.NoError(t, w.Accounts.Delete(ctx, owner.ID))
		for _, table := range []string{"entitlements", "subscriptions", "teams", "team_members"} {
			require.Zero(t, rows(table), table)
		}
	})
}

func TestExplainNamesARenamedUserAtOnce(t *testing.T) {
	w := modeltest.New(t)
	user := w.AddUser(t, "otter")
	chat := access.OnFeature(feature.WebChat)
	w.Grant(t, access.OfUser(user.ID), chat)
	require.Len(t, modeltest.Must(w.Access.EntitledFeatures(t.Context(), user.ID)), 1)

	modeltest.Must(w.Accounts.Update(t.Context(), user.ID, account.Input{Username: new("heron")}))
	require.Equal(t, "heron", modeltest.Must(w.Access.Explain(t.Context(), user.ID, chat))[0].SubjectName)
}
