package team_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/modeltest"
)

func TestCreateInviteHoldsTheCapOfLinksUnderARace(t *testing.T) {
	const maxOpenInvites = 20
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		owner := w.AddUser(t, "owner")
		river := w.AddTeam(t, "river", owner)
		invite := func(int) error {
			return modeltest.Failure(w.Teams.CreateInvite(t.Context(), owner.ID, river.ID, 1))
		}
		for i := range maxOpenInvites - 1 {
			require.NoError(t, invite(i))
		}
		require.Equal(t, 1, modeltest.Race(t, w, invite))
	})
}
