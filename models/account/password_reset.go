package account

import (
	"context"

	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// ResetToken makes the token of a link that sets a user's password. It replaces any earlier one.
func (s *Store) ResetToken(ctx context.Context, id int64) (string, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (string, error) {
		if _, err := db.ByID[User](tx.Locked(), id); err != nil {
			return "", err
		}
		if err := tx.Where("user_id = ?", id).Delete(&Link{}).Error; err != nil {
			return "", err
		}
		token, err := issueLink(tx, &Link{Purpose: ForReset, UserID: &id}, resetLifetime)
		if err != nil {
			return "", err
		}
		return token, audit.Record(tx, "user.issue_reset_link", id, nil, nil)
	})
}

// ResetPassword sets a password through a link, and ends the user's sessions. Two-factor stays on.
func (s *Store) ResetPassword(ctx context.Context, token, password string) error {
	if err := s.CheckLink(ctx, ForReset, token); err != nil {
		return err
	}
	hash, err := s.newPasswordHash(password)
	if err != nil {
		return err
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		link, err := spendLink(tx, ForReset, token)
		if err != nil {
			return err
		}
		user, err := update(tx, *link.UserID, Input{}, hash)
		if err != nil {
			return err
		}
		return forgetSubject(tx, user.UsernameKey)
	})
}
