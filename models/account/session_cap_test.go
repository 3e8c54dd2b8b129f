package account_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/modeltest"
)

const maxSessions = 100

func fillSessions(t *testing.T, w *modeltest.World, user account.User) {
	end := w.DB.Now().Add(account.SessionLifetime)
	modeltest.Fill(t, w, maxSessions, func(i int) account.Session {
		return account.Session{UserID: user.ID, TokenHash: fmt.Sprint(i), ExpiresAt: end}
	})
}

func TestAdmitHoldsTheCapOfSessionsUnderARace(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user := w.AddUser(t, "otter")
		fillSessions(t, w, user)
		// A late racer clears up after the others, so one round seldom shows a fault.
		for range 20 {
			admitted := modeltest.Race(t, w, func(int) error {
				return modeltest.Failure(w.Accounts.Admit(t.Context(), user, account.Client{}))
			})
			require.Equal(t, modeltest.Racers, admitted)
			require.Equal(t, maxSessions, len(modeltest.Must(w.Accounts.Sessions(t.Context(), user.ID))))
		}
	})
}

func TestASessionThatOwesItsCodeEndsNoSignedInOne(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user := w.AddUser(t, "otter")
		fillSessions(t, w, user)
		user.TOTPEnabled = true
		require.True(t, modeltest.Must(w.Accounts.Admit(t.Context(), user, account.Client{})).AwaitsCode)
		require.Equal(t, maxSessions, len(modeltest.Must(w.Accounts.Sessions(t.Context(), user.ID))))
	})
}
