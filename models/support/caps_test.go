package support_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/support"
)

const (
	maxOpenTickets = 50
	maxMessages    = 200
)

var please = support.Post{Body: "Please"}

func openTickets(t *testing.T, w *modeltest.World, user account.User, count int) []support.Ticket {
	tickets := make([]support.Ticket, count)
	for i := range tickets {
		tickets[i] = modeltest.Must(w.Support.Open(t.Context(), user, "Help", please))
	}
	return tickets
}

func TestOpenHoldsTheCapOfTicketsUnderARace(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user := w.AddUser(t, "otter")
		openTickets(t, w, user, maxOpenTickets-1)
		opened := modeltest.Race(t, w, func(int) error {
			return modeltest.Failure(w.Support.Open(t.Context(), user, "Help", please))
		})
		require.Equal(t, 1, opened)
	})
}

func TestReopenHoldsTheCapOfTicketsUnderARace(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		owner := support.Party{User: w.AddUser(t, "otter")}
		staff := support.Party{User: w.AddRoot(t, "root"), Staff: true}
		closed := openTickets(t, w, owner.User, modeltest.Racers+1)
		for _, ticket := range closed {
			require.NoError(t, w.Support.Close(t.Context(), owner, ticket.ID))
		}
		open := openTickets(t, w, owner.User, maxOpenTickets-1)

		reopened := modeltest.Race(t, w, func(racer int) error {
			return w.Support.Reopen(t.Context(), owner, closed[racer].ID)
		})
		require.Equal(t, 1, reopened)
		stillClosed := closed[modeltest.Racers]
		modeltest.RequireFault(t, fault.CodeConflict, w.Support.Reopen(t.Context(), staff, stillClosed.ID))
		require.NoError(t, w.Support.Reopen(t.Context(), owner, open[0].ID), "it is open already")
	})
}

func TestReplyHoldsTheCapOfMessagesUnderARace(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		owner := support.Party{User: w.AddUser(t, "otter")}
		ticket := openTickets(t, w, owner.User, 1)[0]
		reply := func(int) error { return w.Support.Reply(t.Context(), owner, ticket.ID, please) }
		for i := range maxMessages - 2 {
			require.NoError(t, reply(i))
		}
		require.Equal(t, 1, modeltest.Race(t, w, reply))
	})
}
