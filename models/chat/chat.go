// Package chat keeps the conversations of the console's chat. The calls themselves go through the relay.
package chat

import (
	"context"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
)

const (
	// MaxAnswerBytes is the most that is kept of one answer.
	MaxAnswerBytes    = 512 << 10
	maxQuestionLength = 100_000
	titleLength       = 60
	maxProblemLength  = 500
)

// Role says who wrote a message. The values are those of both APIs.
type Role string

// The roles.
const (
	User      Role = "user"
	Assistant Role = "assistant"
)

// Conversation is a user's exchange with one or more models. Model is the last one used.
type Conversation struct {
	ID        int64
	UserID    int64
	Title     string
	Model     string
	CreatedAt time.Time
	Messages  []Message `gorm:"-"`
}

// Message is one turn.
type Message struct {
	ID             int64
	ConversationID int64
	Role           Role
	Model          string
	Content        string
	// Problem says why an answer is not whole.
	Problem   string
	CreatedAt time.Time
}

// TableName names the table for GORM.
func (Message) TableName() string { return "chat_messages" }

// Store holds the conversations.
type Store struct{ db *db.DB }

// NewStore makes the store.
func NewStore(d *db.DB) *Store { return &Store{db: d} }

func ownedBy(query *gorm.DB, userID int64) *gorm.DB { return query.Where("user_id = ?", userID) }

// List reads a page of a user's conversations, without their messages.
func (s *Store) List(ctx context.Context, userID int64, search string, paging db.Paging) (db.Page[Conversation], error) {
	return db.List(db.Search(ownedBy(s.db.Read(ctx), userID), search, "title"), paging, func(c Conversation) int64 { return c.ID })
}

// Get reads a conversation of a user. Id 0 is a new one.
func (s *Store) Get(ctx context.Context, userID, id int64) (Conversation, error) {
	if id == 0 {
		return Conversation{UserID: userID}, nil
	}
	conversation, err := db.ByID[Conversation](ownedBy(s.db.Read(ctx), userID), id)
	if err == nil {
		conversation.Messages, err = db.All[Message](s.db.Read(ctx).Where("conversation_id = ?", id).Order("id"))
	}
	return conversation, err
}

// Draft checks a question, and gives the conversation with it as the last message. Nothing is stored until Begin.
func (s *Store) Draft(ctx context.Context, userID, id int64, model, question string) (Conversation, error) {
	if err := check.Body("content", &question, maxQuestionLength); err != nil {
		return Conversation{}, err
	}
	conversation, err := s.Get(ctx, userID, id)
	if err != nil {
		return conversation, err
	}
	if err := checkRoom(s.db.Read(ctx), conversation); err != nil {
		return conversation, err
	}
	if id == 0 {
		conversation.Title = check.Clip(strings.Join(strings.Fields(question), " "), titleLength)
	}
	conversation.Model, conversation.Messages = model, append(conversation.Messages, Message{Role: User, Content: question})
	return conversation, nil
}

// Begin stores a draft's question and the place of its answer, which it gives. The answer has the problem until Finish.
func (s *Store) Begin(ctx context.Context, draft Conversation, problem string) (Message, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Message, error) {
		if err := account.Lock(tx, draft.UserID); err != nil {
			return Message{}, err
		}
		// Other turns may have taken the room since Draft saw it.
		if err := checkRoom(tx.DB, draft); err != nil {
			return Message{}, err
		}
		conversation := draft
		var err error
		if conversation.ID == 0 {
			conversation.CreatedAt = tx.Now
			err = tx.Create(&conversation).Error
		} else {
			err = db.Affected(tx.Model(&conversation).Update("model", draft.Model))
		}
		if err != nil {
			return Message{}, err
		}
		turn := []Message{
			{ConversationID: conversation.ID, Role: User, Content: draft.Messages[len(draft.Messages)-1].Content, CreatedAt: tx.Now},
			{ConversationID: conversation.ID, Role: Assistant, Model: draft.Model, Problem: problem, CreatedAt: tx.Now},
		}
		err = tx.Create(&turn).Error
		return turn[1], err
	})
}

// Finish stores an answer, even if its reader has gone.
func (s *Store) Finish(ctx context.Context, answer Message) error {
	answer.Content, answer.Problem = check.Clip(answer.Content, MaxAnswerBytes), check.Clip(answer.Problem, maxProblemLength)
	return s.db.Write(context.WithoutCancel(ctx), func(tx *db.Tx) error { return tx.Store(&answer) })
}

// Delete removes a conversation of a user.
func (s *Store) Delete(ctx context.Context, userID, id int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error { return db.Affected(ownedBy(tx.DB, userID).Delete(&Conversation{}, id)) })
}
