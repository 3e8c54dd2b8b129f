package access_test

import (
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
)

const day = 24 * time.Hour

func TestApplyRewritesDirectGrantsAsOnePlainGrantForEachCell(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user := w.AddUser(t, "otter")
		tokyo, endpoints := w.AddNode(t, "Tokyo", node.VLESS, node.Shadowsocks, node.Trojan)
		soon, later := w.DB.Now().Add(day), w.DB.Now().Add(9*day)
		for protocol, end := range map[node.Protocol]*time.Time{"": &later, node.VLESS: &soon, node.Shadowsocks: nil} {
			modeltest.Must(w.Access.Grant(t.Context(), access.Grant{Subject: access.OfUser(user.ID), Resource: access.OnNode(tokyo.ID, protocol), ExpiresAt: end, Metadata: metadata.Labelled("apxdg")}))
		}

		w.Tick(t, user, endpoints[0], endpoints[1])

		ends := map[string]*time.Time{}
		for _, row := range w.EntitlementsOf(t, access.OfUser(user.ID)) {
			require.Empty(t, row.Metadata.Label())
			ends[row.ResourceKey] = row.ExpiresAt
		}
		require.Equal(t, map[string]*time.Time{"vless": &later, "shadowsocks": nil}, ends)
		event := modeltest.Must(w.Audit.List(t.Context(), audit.Filter{Search: "apply_grants"}, db.Paging{})).Items[0]
		require.JSONEq(t, `{"added":[],"removed":["Tokyo Trojan"],"excluded":[]}`, event.AfterJSON)
	})
}

func TestAnExclusionSurvivesRenewalAndSparesTeammates(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user, mate := w.AddUser(t, "otter"), w.AddUser(t, "heron")
		tokyo, endpoints := w.AddNode(t, "Tokyo", node.VLESS, node.Shadowsocks)
		pro, team := w.AddPlan(t, "pro", modeltest.WithNodes(tokyo)), w.AddTeam(t, "river", mate, user)
		subscription := w.Subscribe(t, access.OfTeam(team.ID), pro)
		cut := access.OnNode(tokyo.ID, node.Shadowsocks)

		cells := w.Tick(t, user, endpoints[0]).Cells()
		require.True(t, cells[0].Inherited())
		require.True(t, cells[1].Excluded())
		require.Empty(t, w.EntitlementsOf(t, access.OfUser(user.ID)), "an inherited cell stays inherited")
		require.True(t, w.Has(t, mate, cut))

		w.Clock.Advance(40 * day)
		require.False(t, w.Has(t, user, access.OnNode(tokyo.ID, "")), "it ends with its source")
		modeltest.Must(w.Plans.Renew(t.Context(), subscription.ID, plan.Renewal{}))
		require.True(t, w.Has(t, user, access.OnNode(tokyo.ID, node.VLESS)))
		require.False(t, w.Has(t, user, cut))

		require.NoError(t, w.Teams.RemoveMember(t.Context(), user.ID, team.ID, user.ID))
		modeltest.Must(w.Teams.AddMember(t.Context(), team.ID, user.ID, ""))
		require.False(t, w.Has(t, user, cut), "leaving and joining again undoes nothing")

		w.Subscribe(t, access.OfUser(user.ID), pro)
		require.True(t, w.Has(t, user, cut), "what is bought later shows ticked")
	})
}

func TestResumingATeamDoesNotUndoACut(t *testing.T) {
	w := modeltest.New(t)
	user := w.AddUser(t, "otter")
	tokyo, _ := w.AddNode(t, "Tokyo", node.VLESS)
	river := w.AddTeam(t, "river", user)
	w.Grant(t, access.OfTeam(river.ID), access.OnNode(tokyo.ID, ""))
	modeltest.Must(w.Teams.Update(t.Context(), river.ID, team.Input{Status: new(team.Suspended)}))
	w.Tick(t, user)
	modeltest.Must(w.Teams.Update(t.Context(), river.ID, team.Input{Status: new(team.Active)}))
	require.False(t, w.Has(t, user, access.OnNode(tokyo.ID, "")))
}

func TestOnlyOneOfSeveralAppliesFromOneVersionWins(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user := w.AddUser(t, "otter")
		_, endpoints := w.AddNode(t, "Tokyo", node.Protocols...)
		version := modeltest.Must(w.Access.Matrix(t.Context(), user.ID)).Version()
		winners := make(chan int64, len(endpoints))
		var all sync.WaitGroup
		for _, endpoint := range endpoints {
			all.Go(func() {
				if _, err := w.Access.Apply(t.Context(), user.ID, []access.Tick{{EndpointID: endpoint.ID}}, &version); err == nil {
					winners <- endpoint.ID
				} else {
					assert.ErrorIs(t, err, access.ErrMoved)
				}
			})
		}
		all.Wait()
		require.Len(t, winners, 1)
		require.Equal(t, []access.Tick{{EndpointID: <-winners}}, modeltest.Must(w.Access.Matrix(t.Context(), user.ID)).Ticks())
	})
}
