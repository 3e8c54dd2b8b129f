package access_test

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
)

func TestTheMemberCapHoldsUnderARaceOfTwoReplicas(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		owner := w.AddUser(t, "owner")
		team := w.AddTeam(t, "river", owner)
		must(w.Access.UpdateTeam(t.Context(), team.ID, access.TeamInput{MaxMembers: new(4)}))
		invite := must(w.Access.CreateInvite(t.Context(), owner.ID, team.ID, 1))
		replicas := []*modeltest.World{w, modeltest.Open(t, w.Database.Replica(t))}
		var joined atomic.Int32
		var all sync.WaitGroup
		start := make(chan struct{})
		for i := range 12 {
			user := w.AddUser(t, fmt.Sprint("user", i))
			all.Go(func() {
				<-start
				if _, err := replicas[i%2].Access.Join(t.Context(), user.ID, invite.Code); err == nil {
					joined.Add(1)
				} else {
					assert.True(t, fault.Is(err, fault.CodeConflict), err)
				}
			})
		}
		close(start)
		all.Wait()
		require.EqualValues(t, 3, joined.Load())
		require.Equal(t, 4, must(w.Access.Team(t.Context(), team.ID)).MemberCount)
		requireFault(t, fault.CodeConflict, failure(w.Access.UpdateTeam(t.Context(), team.ID, access.TeamInput{MaxMembers: new(3)})))
	})
}

func TestRolesManageOnlyThoseBelowThem(t *testing.T) {
	w, ctx := modeltest.New(t), t.Context()
	owner, admin, peer, member, stranger := w.AddUser(t, "owner"), w.AddUser(t, "admin"), w.AddUser(t, "peer"), w.AddUser(t, "member"), w.AddUser(t, "stranger")
	team := w.AddTeam(t, "river", owner, admin, peer, member).ID
	must(w.Access.SetRole(ctx, owner.ID, team, admin.ID, access.RoleAdmin))
	must(w.Access.SetRole(ctx, owner.ID, team, peer.ID, access.RoleAdmin))

	requireFault(t, fault.CodeForbidden, failure(w.Access.CreateInvite(ctx, member.ID, team, 1)))
	requireFault(t, fault.CodeForbidden, failure(w.Access.SetRole(ctx, admin.ID, team, admin.ID, access.RoleOwner)))
	requireFault(t, fault.CodeForbidden, w.Access.RemoveMember(ctx, admin.ID, team, peer.ID))
	requireFault(t, fault.CodeForbidden, w.Access.RemoveMember(ctx, member.ID, team, admin.ID))
	requireFault(t, fault.CodeNotFound, w.Access.RemoveMember(ctx, stranger.ID, team, member.ID))
	requireFault(t, fault.CodeConflict, w.Access.RemoveMember(ctx, owner.ID, team, owner.ID))
	requireFault(t, fault.CodeInvalid, failure(w.Access.UpdateTeam(ctx, team, access.TeamInput{OwnerID: &stranger.ID})))

	invite := must(w.Access.CreateInvite(ctx, admin.ID, team, 1))
	require.NoError(t, w.Access.RemoveMember(ctx, admin.ID, team, member.ID))
	requireFault(t, fault.CodeNotFound, failure(w.Access.Join(ctx, member.ID, invite.Code)))

	must(w.Access.SetRole(ctx, owner.ID, team, admin.ID, access.RoleOwner))
	require.Equal(t, admin.ID, must(w.Access.Team(ctx, team)).OwnerID)
	require.Equal(t, access.RoleAdmin, must(w.Access.RoleIn(ctx, team, owner.ID)))
	require.NoError(t, w.Access.RemoveMember(ctx, owner.ID, team, owner.ID))
}

func TestAnInvitationExpires(t *testing.T) {
	w := modeltest.New(t)
	owner, early, late := w.AddUser(t, "owner"), w.AddUser(t, "early"), w.AddUser(t, "late")
	invite := must(w.Access.CreateInvite(t.Context(), owner.ID, w.AddTeam(t, "river", owner).ID, 2))
	require.Equal(t, owner.ID, *must(w.Access.Join(t.Context(), early.ID, invite.Code)).InvitedBy)
	w.Clock.Advance(2 * day)
	requireFault(t, fault.CodeNotFound, failure(w.Access.Join(t.Context(), late.ID, invite.Code)))
}

func TestSuspendingLeavingAndDeletingEndAccessAtOnce(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx := t.Context()
		owner, user := w.AddUser(t, "owner"), w.AddUser(t, "otter")
		team := w.AddTeam(t, "river", owner, user)
		w.Grant(t, access.OfTeam(team.ID), access.OnFeature(feature.WebChat))
		w.Subscribe(t, access.OfTeam(team.ID), w.AddPlan(t, "pro", spending(5)))
		has := func(userID int64) bool {
			entitled := len(must(w.Access.EntitledFeatures(ctx, userID))) == 1
			require.Equal(t, entitled, must(w.Access.Coverage(ctx, userID)).Plan != nil)
			return entitled
		}
		require.True(t, has(user.ID))
		must(w.Access.UpdateTeam(ctx, team.ID, access.TeamInput{Status: new(access.TeamSuspended)}))
		require.False(t, has(user.ID))
		must(w.Access.UpdateTeam(ctx, team.ID, access.TeamInput{Status: new(access.TeamActive)}))
		require.True(t, has(user.ID))
		require.NoError(t, w.Access.RemoveMember(ctx, user.ID, team.ID, user.ID))
		require.False(t, has(user.ID))
		require.True(t, must(w.Access.Coverage(ctx, user.ID)).EverHadPlan)
		require.True(t, has(owner.ID))
		require.NoError(t, w.Access.DeleteTeam(ctx, team.ID))
		require.False(t, has(owner.ID))
		require.NotEqual(t, team.ID, w.AddTeam(t, "river", owner).ID, "a deleted team's slug is free")
	})
}
