// Package support holds tickets and announcements.
package support

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
)

// Store holds tickets and announcements.
type Store struct{ db *db.DB }

// NewStore makes the store.
func NewStore(d *db.DB) *Store { return &Store{db: d} }

// Status says whose turn it is.
type Status string

// The statuses.
const (
	Waiting  Status = "waiting"
	Answered Status = "answered"
	Closed   Status = "closed"
)

// Ticket is one conversation between a user and root.
type Ticket struct {
	ID        int64     `json:"id"`
	UserID    int64     `json:"user_id"`
	Subject   string    `json:"subject"`
	Status    Status    `json:"status"`
	CreatedAt time.Time `json:"created_at"`
	UpdatedAt time.Time `json:"updated_at"`
	Username  string    `json:"-" gorm:"->"`
}

// Message is one turn of a ticket.
type Message struct {
	ID, TicketID int64
	Author       string
	FromStaff    bool
	Body         string
	CreatedAt    time.Time
	Attachments  []Attachment `gorm:"foreignKey:MessageID"`
}

// TableName names the table for GORM.
func (Message) TableName() string { return "ticket_messages" }

// Party is who acts on tickets. Staff reach every ticket, and anyone else only their own.
type Party struct {
	User  account.User
	Staff bool
}

func (p Party) reach(query *gorm.DB) *gorm.DB {
	if p.Staff {
		return query
	}
	return query.Where("user_id = ?", p.User.ID)
}

const ownerName = "(SELECT username FROM users WHERE users.id = tickets.user_id)"

func withOwner(query *gorm.DB) *gorm.DB {
	return query.Select("tickets.*, " + ownerName + " AS username")
}

// Tickets reads a page of a party's tickets.
func (s *Store) Tickets(ctx context.Context, party Party, search string, status Status, paging db.Paging) (db.Page[Ticket], error) {
	query := db.Search(withOwner(party.reach(s.db.Read(ctx))), search, "subject", ownerName)
	return db.List(db.Filter(query, "status", status), paging, func(ticket Ticket) int64 { return ticket.ID })
}

// CountAwaiting counts the tickets in which it is the party's turn.
func (s *Store) CountAwaiting(ctx context.Context, party Party) (int64, error) {
	status := Answered
	if party.Staff {
		status = Waiting
	}
	return db.Count[Ticket](party.reach(s.db.Read(ctx)).Where("status = ?", status))
}

// Thread reads a ticket with its messages, oldest first.
func (s *Store) Thread(ctx context.Context, party Party, id int64) (Ticket, []Message, error) {
	ticket, err := db.ByID[Ticket](withOwner(party.reach(s.db.Read(ctx))), id)
	if err != nil {
		return ticket, nil, err
	}
	messages, err := db.All[Message](s.db.Read(ctx).Preload("Attachments").Where("ticket_id = ?", id).Order("id"))
	return ticket, messages, err
}
