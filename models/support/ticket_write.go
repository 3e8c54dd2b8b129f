package support

import (
	"cmp"
	"context"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

const (
	maxBodyLength  = 20_000
	maxMessages    = 200
	maxOpenTickets = 50
)

// Post is what someone adds to a ticket.
type Post struct {
	Body  string
	Files []File
}

func (p *Post) check() error {
	return cmp.Or(check.Body("body", &p.Body, maxBodyLength), checkFiles(p.Files))
}

// Open starts a ticket.
func (s *Store) Open(ctx context.Context, user account.User, subject string, post Post) (Ticket, error) {
	if err := cmp.Or(check.Name("subject", &subject, 200), post.check()); err != nil {
		return Ticket{}, err
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (Ticket, error) {
		ticket := Ticket{UserID: user.ID, Subject: subject, Status: Waiting}
		if err := checkRoomToOpen(tx, Party{User: user}, user.ID); err != nil {
			return ticket, err
		}
		if err := tx.Create(&ticket).Error; err != nil {
			return ticket, err
		}
		return ticket, addMessage(tx, ticket.ID, Party{User: user}, post)
	})
}

// Reply adds a message to a ticket that is not closed, and passes the turn.
func (s *Store) Reply(ctx context.Context, party Party, id int64, post Post) error {
	if err := post.check(); err != nil {
		return err
	}
	return s.move(ctx, party, id, "ticket.reply", func(tx *db.Tx, ticket Ticket) (Status, error) {
		count, err := db.Count[Message](tx.Where("ticket_id = ?", id))
		switch {
		case err != nil:
			return "", err
		case ticket.Status == Closed:
			return "", fault.Conflict("This ticket is closed. Reopen it to reply.")
		case count >= maxMessages:
			return "", fault.Conflict("A ticket holds at most %d messages. Open a new one.", maxMessages)
		case party.Staff:
			return Answered, addMessage(tx, id, party, post)
		default:
			return Waiting, addMessage(tx, id, party, post)
		}
	})
}

// Close closes a ticket.
func (s *Store) Close(ctx context.Context, party Party, id int64) error {
	return s.move(ctx, party, id, "ticket.close", func(*db.Tx, Ticket) (Status, error) { return Closed, nil })
}

// Reopen puts a closed ticket back in the queue.
func (s *Store) Reopen(ctx context.Context, party Party, id int64) error {
	return s.move(ctx, party, id, "ticket.reopen", func(tx *db.Tx, ticket Ticket) (Status, error) {
		if ticket.Status != Closed {
			return ticket.Status, nil
		}
		return Waiting, checkRoomToOpen(tx, party, ticket.UserID)
	})
}

func checkRoomToOpen(tx *db.Tx, party Party, ownerID int64) error {
	if err := account.Lock(tx, ownerID); err != nil {
		return err
	}
	open, err := db.Count[Ticket](tx.Where("user_id = ? AND status <> ?", ownerID, Closed))
	switch {
	case err != nil:
		return err
	case open < maxOpenTickets:
		return nil
	case party.Staff:
		return fault.Conflict("This user has %d open tickets. Close one first.", open)
	default:
		return fault.Conflict("You have %d open tickets. Close one first.", open)
	}
}

func (s *Store) move(ctx context.Context, party Party, id int64, action string, step func(tx *db.Tx, ticket Ticket) (Status, error)) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		before, err := db.ByID[Ticket](party.reach(tx.Locked()), id)
		if err != nil {
			return err
		}
		ticket := before
		if ticket.Status, err = step(tx, before); err != nil {
			return err
		}
		if err := tx.Store(&ticket); err != nil || !party.Staff {
			return err
		}
		return audit.Record(tx, action, id, before, ticket)
	})
}

func addMessage(tx *db.Tx, ticketID int64, party Party, post Post) error {
	message := Message{TicketID: ticketID, Author: party.User.Username, FromStaff: party.Staff, Body: post.Body}
	if err := tx.Create(&message).Error; err != nil {
		return err
	}
	for _, file := range post.Files {
		if err := attach(tx, message, file); err != nil {
			return err
		}
	}
	return nil
}
