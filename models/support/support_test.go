package support_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/support"
)

func TestATicketPassesTheTurn(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx, owner, staff := t.Context(), support.Party{User: w.AddUser(t, "otter")}, support.Party{User: w.AddRoot(t, "root"), Staff: true}
		turns := func() (both [2]int64) {
			for i, party := range []support.Party{owner, staff} {
				var err error
				both[i], err = w.Support.CountAwaiting(ctx, party)
				require.NoError(t, err)
			}
			return both
		}
		ticket, err := w.Support.Open(ctx, owner.User, "Help", support.Post{Body: "Please"})
		require.NoError(t, err)
		assert.Equal(t, [2]int64{0, 1}, turns())
		require.NoError(t, w.Support.Reply(ctx, staff, ticket.ID, support.Post{Body: "Done"}))
		assert.Equal(t, [2]int64{1, 0}, turns())
		require.NoError(t, w.Support.Close(ctx, owner, ticket.ID))
		assert.ErrorContains(t, w.Support.Reply(ctx, owner, ticket.ID, support.Post{Body: "More"}), "closed")
		require.NoError(t, w.Support.Reopen(ctx, owner, ticket.ID))
		assert.Equal(t, [2]int64{0, 1}, turns())
		found, err := w.Support.Tickets(ctx, staff, "OTT", "", db.Paging{})
		require.NoError(t, err)
		assert.Len(t, found.Items, 1)
	})
}

func TestTheLargestAttachmentComesBackWhole(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx, owner := t.Context(), support.Party{User: w.AddUser(t, "otter")}
		// Zeros are the worst case, as each is escaped on the way to MySQL.
		data := make([]byte, support.MaxAttachmentBytes+1)
		data[support.MaxAttachmentBytes-1] = 0xff
		_, err := w.Support.Open(ctx, owner.User, "Log", support.Post{Body: "See", Files: []support.File{{Name: "a", Data: data}}})
		assert.True(t, fault.Is(err, fault.CodeTooLarge))
		data = data[:support.MaxAttachmentBytes]
		ticket, err := w.Support.Open(ctx, owner.User, "Log", support.Post{Body: "See", Files: []support.File{{Name: "C:\\tmp\\a\u202egnp.exe", Data: data}}})
		require.NoError(t, err)
		_, messages, err := w.Support.Thread(ctx, owner, ticket.ID)
		require.NoError(t, err)
		file, err := w.Support.Download(ctx, owner, ticket.ID, messages[0].Attachments[0].ID)
		require.NoError(t, err)
		assert.Equal(t, "agnp.exe", file.Name)
		assert.True(t, string(data) == string(file.Data))
	})
}

func TestOnlyPublishedAnnouncementsAreSeenAndMarked(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx, reader, other := t.Context(), w.AddUser(t, "otter").ID, w.AddUser(t, "heron").ID
		draft, err := w.Support.CreateAnnouncement(ctx, support.AnnouncementInput{Title: "Draft", Body: "x", Pinned: true})
		require.NoError(t, err)
		_, err = w.Support.CreateAnnouncement(ctx, support.AnnouncementInput{Title: "News", Body: "x", Pinned: true, Published: true})
		require.NoError(t, err)
		assert.True(t, fault.Is(w.Support.MarkRead(ctx, reader, draft.ID), fault.CodeNotFound))
		require.NoError(t, w.Support.MarkRead(ctx, reader, 0))
		for user, unread := range map[int64]bool{reader: false, other: true} {
			pinned, err := w.Support.Pinned(ctx, user)
			require.NoError(t, err)
			require.Len(t, pinned, 1)
			assert.Equal(t, unread, pinned[0].Unread)
		}
		_, err = w.Support.UpdateAnnouncement(ctx, draft.ID, support.AnnouncementInput{Title: "Now", Body: "x", Published: true, Version: &draft.Version})
		require.NoError(t, err)
		unread, err := w.Support.CountUnread(ctx, reader)
		require.NoError(t, err)
		assert.EqualValues(t, 1, unread)
	})
}
