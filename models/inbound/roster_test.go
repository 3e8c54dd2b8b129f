package inbound_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

func TestARosterMissesNoChangeHoweverLongItsNodeWasAway(t *testing.T) {
	w, ctx := modeltest.New(t), t.Context()
	first, second := w.AddUser(t, "otter"), w.AddUser(t, "heron")
	tokyo, endpoints := w.AddNode(t, "Tokyo", node.VLESS)
	pro := w.AddPlan(t, "pro", plan.Input{Limits: &plan.Limits{SpeedMbps: 5}, Template: &plan.Template{NodeIDs: []int64{tokyo.ID}}})
	w.Tick(t, first, endpoints...)
	speeds := func() map[int64]int {
		roster, err := w.Inbounds.Roster(ctx, endpoints[0])
		require.NoError(t, err)
		speeds := map[int64]int{}
		for _, user := range roster.Users {
			speeds[user.ID] = user.SpeedLimit
		}
		return speeds
	}
	require.Equal(t, map[int64]int{first.ID: 0}, speeds())

	w.Subscribe(t, access.OfUser(second.ID), pro)
	require.Equal(t, map[int64]int{first.ID: 0, second.ID: 5}, speeds())
	_, err := w.Plans.Update(ctx, pro.ID, plan.Input{Limits: &plan.Limits{SpeedMbps: 9}})
	require.NoError(t, err)
	require.Equal(t, map[int64]int{first.ID: 0, second.ID: 9}, speeds())

	w.Tick(t, first)
	require.NoError(t, w.DB.Write(ctx, func(tx *db.Tx) (err error) {
		for i := 0; i <= changelog.MaxFollowed && err == nil; i++ {
			_, err = w.Access.GrantIn(tx, access.Grant{Subject: access.OfUser(second.ID), Resource: access.OnFeature(feature.WebChat)})
		}
		return err
	}))
	require.NoError(t, w.TidyAccess(ctx))
	require.Equal(t, map[int64]int{second.ID: 9}, speeds(), "the cut has left the log, and still holds")
}

func TestARosterSeesAnotherReplicasChangeWhole(t *testing.T) {
	here := modeltest.New(t)
	user := here.AddUser(t, "otter")
	_, endpoints := here.AddNode(t, "Tokyo", node.VLESS)
	pro := here.AddPlan(t, "pro", plan.Input{Limits: &plan.Limits{SpeedMbps: 5}})
	here.Subscribe(t, access.OfUser(user.ID), pro)
	here.Tick(t, user, endpoints...)
	there := modeltest.Open(t, here.Database.Replica(t))
	_, err := there.Inbounds.Roster(t.Context(), endpoints[0])
	require.NoError(t, err)

	// A change of its own makes the replica read the log before it has heard of the plan's.
	_, err = here.Plans.Update(t.Context(), pro.ID, plan.Input{Limits: &plan.Limits{SpeedMbps: 9}})
	require.NoError(t, err)
	there.AddUser(t, "heron")
	roster, err := there.Inbounds.Roster(t.Context(), endpoints[0])
	require.NoError(t, err)
	require.Equal(t, 9, roster.Users[0].SpeedLimit)
}
