package team_test

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/team"
)

func TestTheMemberCapHoldsUnderARaceOfTwoReplicas(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		owner := w.AddUser(t, "owner")
		river := w.AddTeam(t, "river", owner)
		modeltest.Must(w.Teams.Update(t.Context(), river.ID, team.Input{MaxMembers: new(4)}))
		invite := modeltest.Must(w.Teams.CreateInvite(t.Context(), owner.ID, river.ID, 1))
		replicas := []*modeltest.World{w, modeltest.Open(t, w.Database.Replica(t))}
		var joined atomic.Int32
		var all sync.WaitGroup
		start := make(chan struct{})
		for i := range 12 {
			user := w.AddUser(t, fmt.Sprint("user", i))
			all.Go(func() {
				<-start
				if _, err := replicas[i%2].Teams.Join(t.Context(), user.ID, invite.Code); err == nil {
					joined.Add(1)
				} else {
					assert.True(t, fault.Is(err, fault.CodeConflict), err)
				}
			})
		}
		close(start)
		all.Wait()
		require.EqualValues(t, 3, joined.Load())
		require.Equal(t, 4, modeltest.Must(w.Teams.Get(t.Context(), river.ID)).MemberCount)
		modeltest.RequireFault(t, fault.CodeConflict, modeltest.Failure(w.Teams.Update(t.Context(), river.ID, team.Input{MaxMembers: new(3)})))
	})
}

func TestRolesManageOnlyThoseBelowThem(t *testing.T) {
	w, ctx := modeltest.New(t), t.Context()
	owner, admin, peer, member, stranger := w.AddUser(t, "owner"), w.AddUser(t, "admin"), w.AddUser(t, "peer"), w.AddUser(t, "member"), w.AddUser(t, "stranger")
	river := w.AddTeam(t, "river", owner, admin, peer, member).ID
	modeltest.Must(w.Teams.SetRole(ctx, owner.ID, river, admin.ID, team.RoleAdmin))
	modeltest.Must(w.Teams.SetRole(ctx, owner.ID, river, peer.ID, team.RoleAdmin))

	modeltest.RequireFault(t, fault.CodeForbidden, modeltest.Failure(w.Teams.CreateInvite(ctx, member.ID, river, 1)))
	modeltest.RequireFault(t, fault.CodeForbidden, modeltest.Failure(w.Teams.SetRole(ctx, admin.ID, river, admin.ID, team.RoleOwner)))
	modeltest.RequireFault(t, fault.CodeForbidden, w.Teams.RemoveMember(ctx, admin.ID, river, peer.ID))
	modeltest.RequireFault(t, fault.CodeForbidden, w.Teams.RemoveMember(ctx, member.ID, river, admin.ID))
	modeltest.RequireFault(t, fault.CodeNotFound, w.Teams.RemoveMember(ctx, stranger.ID, river, member.ID))
	modeltest.RequireFault(t, fault.CodeConflict, w.Teams.RemoveMember(ctx, owner.ID, river, owner.ID))
	modeltest.RequireFault(t, fault.CodeInvalid, modeltest.Failure(w.Teams.Update(ctx, river, team.Input{OwnerID: &stranger.ID})))

	invite := modeltest.Must(w.Teams.CreateInvite(ctx, admin.ID, river, 1))
	require.NoError(t, w.Teams.RemoveMember(ctx, admin.ID, river, member.ID))
	modeltest.RequireFault(t, fault.CodeNotFound, modeltest.Failure(w.Teams.Join(ctx, member.ID, invite.Code)))

	modeltest.Must(w.Teams.SetRole(ctx, owner.ID, river, admin.ID, team.RoleOwner))
	require.Equal(t, admin.ID, modeltest.Must(w.Teams.Get(ctx, river)).OwnerID)
	require.Equal(t, team.RoleAdmin, modeltest.Must(w.Teams.RoleIn(ctx, river, owner.ID)))
	require.NoError(t, w.Teams.RemoveMember(ctx, owner.ID, river, owner.ID))
}

func TestAnInvitationExpires(t *testing.T) {
	w := modeltest.New(t)
	owner, early, late := w.AddUser(t, "owner"), w.AddUser(t, "early"), w.AddUser(t, "late")
	invite := modeltest.Must(w.Teams.CreateInvite(t.Context(), owner.ID, w.AddTeam(t, "river", owner).ID, 2))
	require.Equal(t, owner.ID, *modeltest.Must(w.Teams.Join(t.Context(), early.ID, invite.Code)).InvitedBy)
	w.Clock.Advance(2 * day)
	modeltest.RequireFault(t, fault.CodeNotFound, modeltest.Failure(w.Teams.Join(t.Context(), late.ID, invite.Code)))
}

func TestSuspendingLeavingAndDeletingEndAccessAtOnce(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx := t.Context()
		owner, user := w.AddUser(t, "owner"), w.AddUser(t, "otter")
		river := w.AddTeam(t, "river", owner, user)
		w.Grant(t, access.OfTeam(river.ID), access.OnFeature(feature.WebChat))
		w.Subscribe(t, access.OfTeam(river.ID), w.AddPlan(t, "pro", modeltest.Spending(5)))
		has := func(userID int64) bool {
			entitled := len(modeltest.Must(w.Access.EntitledFeatures(ctx, userID))) == 1
			require.Equal(t, entitled, modeltest.Must(w.Plans.Coverage(ctx, userID)).Plan != nil)
			return entitled
		}
		require.True(t, has(user.ID))
		modeltest.Must(w.Teams.Update(ctx, river.ID, team.Input{Status: new(team.Suspended)}))
		require.False(t, has(user.ID))
		modeltest.Must(w.Teams.Update(ctx, river.ID, team.Input{Status: new(team.Active)}))
		require.True(t, has(user.ID))
		require.NoError(t, w.Teams.RemoveMember(ctx, user.ID, river.ID, user.ID))
		require.False(t, has(user.ID))
		require.True(t, modeltest.Must(w.Plans.Coverage(ctx, user.ID)).EverHadPlan)
		require.True(t, has(owner.ID))
		require.NoError(t, w.Teams.Delete(ctx, river.ID))
		require.False(t, has(owner.ID))
		require.NotEqual(t, river.ID, w.AddTeam(t, "river", owner).ID, "a deleted team's slug is free")
	})
}
