package chat_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/chat"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/modeltest"
)

const (
	maxConversations = 1000
	maxMessages      = 200
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// requireRoomForOneTurn races turns that were all drafted while there was room.
func requireRoomForOneTurn(t *testing.T, w *modeltest.World, userID, conversationID int64) {
	draft := modeltest.Must(w.Chats.Draft(t.Context(), userID, conversationID, "echo", "Hi"))
	begun := modeltest.Race(t, w, func(int) error { return modeltest.Failure(w.Chats.Begin(t.Context(), draft, "")) })
	require.Equal(t, 1, begun)
	_, err := w.Chats.Draft(t.Context(), userID, conversationID, "echo", "Hi")
	modeltest.RequireFault(t, fault.CodeConflict, err)
}

func TestBeginHoldsTheCapOfConversationsUnderARace(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user := w.AddUser(t, "otter")
		modeltest.Fill(t, w, maxConversations-1, func(int) chat.Conversation {
			return chat.Conversation{UserID: user.ID}
		})
		requireRoomForOneTurn(t, w, user.ID, 0)
	})
}

func TestBeginHoldsTheCapOfMessagesUnderARace(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		user := w.AddUser(t, "otter")
		draft := modeltest.Must(w.Chats.Draft(t.Context(), user.ID, 0, "echo", "Hi"))
		id := modeltest.Must(w.Chats.Begin(t.Context(), draft, "")).ConversationID
		const turnLength = 2
		modeltest.Fill(t, w, maxMessages-2*turnLength, func(int) chat.Message {
			return chat.Message{ConversationID: id, Role: chat.User}
		})
		requireRoomForOneTurn(t, w, user.ID, id)
	})
}
