package account

import (
	"context"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// Applicant is all that a person may say about their own new account.
type Applicant struct {
	Username, Password, Email string
}

func (a Applicant) input() Input {
	return Input{Username: &a.Username, Password: &a.Password, Email: &a.Email}
}

// Register signs a person up.
func (s *Store) Register(ctx context.Context, applicant Applicant) (User, error) {
	return s.Create(ctx, applicant.input())
}

// Invite makes the token of a link that lets one person sign up, even while registration is off.
func (s *Store) Invite(ctx context.Context, note string) (string, error) {
	if err := check.Line("note", &note, 200); err != nil {
		return "", err
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (string, error) {
		link := Link{Purpose: ForInvitation, Note: note}
		token, err := issueLink(tx, &link, invitationLifetime)
		if err != nil {
			return "", err
		}
		return token, audit.Record(tx, "invitation.create", link.ID, nil, link)
	})
}

// Invitations lists the invitations that can still be used.
func (s *Store) Invitations(ctx context.Context, search string, paging db.Paging) (db.Page[Link], error) {
	query := db.Search(s.db.Read(ctx).Where("purpose = ? AND expires_at > ?", ForInvitation, s.db.Now()), search, "note")
	return db.List(query, paging, func(link Link) int64 { return link.ID })
}

// RevokeInvitation withdraws an invitation.
func (s *Store) RevokeInvitation(ctx context.Context, id int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		link, err := db.ByID[Link](tx.Locked().Where("purpose = ?", ForInvitation), id)
		if err != nil {
			return err
		}
		if err := tx.Delete(&link).Error; err != nil {
			return err
		}
		return audit.Record(tx, "invitation.revoke", id, link, nil)
	})
}

// AcceptInvitation signs a person up, and spends the link only if that works.
func (s *Store) AcceptInvitation(ctx context.Context, token string, applicant Applicant) (User, error) {
	if err := s.CheckLink(ctx, ForInvitation, token); err != nil {
		return User{}, err
	}
	return s.createAfter(ctx, applicant.input(), func(tx *db.Tx) error {
		_, err := spendLink(tx, ForInvitation, token)
		return err
	})
}
