package chat

import (
	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
)

const (
	maxMessages      = 200
	maxConversations = 1000
)

// checkRoom refuses a turn that a new or a stored conversation has no room for.
func checkRoom(query *gorm.DB, conversation Conversation) error {
	if conversation.ID == 0 {
		return checkRoomForConversation(query, conversation.UserID)
	}
	count, err := db.Count[Message](query.Where("conversation_id = ?", conversation.ID))
	if err != nil {
		return err
	}
	if count >= maxMessages {
		return fault.Conflict("A conversation can have %d messages. Start a new one.", maxMessages)
	}
	return nil
}

func checkRoomForConversation(query *gorm.DB, userID int64) error {
	count, err := db.Count[Conversation](ownedBy(query, userID))
	if err != nil {
		return err
	}
	if count >= maxConversations {
		return fault.Conflict("You can keep %d conversations. Delete one first.", maxConversations)
	}
	return nil
}
