package account

import (
	"context"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
)

// ChangePassword sets a user's own password, and ends every session but the one that asks.
func (s *Store) ChangePassword(ctx context.Context, session Session, current, password string) error {
	if err := s.confirmPassword(ctx, session.UserID, current); err != nil {
		return err
	}
	hash, err := s.newPasswordHash(password)
	if err != nil {
		return err
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		_, err := edit(tx, session.UserID, "user.change_password", func(user *User) error {
			user.PasswordHash = hash
			return endAccess(tx, user.ID, session.ID)
		})
		return err
	})
}

// Rescue lets a locked-out user in again: a new password, no two-factor, no sessions, no count of failed sign-ins.
func (s *Store) Rescue(ctx context.Context, id int64, password string) error {
	hash, err := s.newPasswordHash(password)
	if err != nil {
		return err
	}
	return s.db.Write(ctx, func(tx *db.Tx) error {
		_, err := edit(tx, id, "user.rescue", func(user *User) error {
			user.PasswordHash = hash
			if err := clearTwoFactor(tx, user); err != nil {
				return err
			}
			if err := forgetSubject(tx, user.UsernameKey); err != nil {
				return err
			}
			return endAccess(tx, id, 0)
		})
		return err
	})
}

// confirmPassword guards changes that a stolen session must not be able to make.
func (s *Store) confirmPassword(ctx context.Context, id int64, password string) error {
	user, err := s.Get(ctx, id)
	if err != nil {
		return err
	}
	return s.throttle.Guess(ctx, Guess{Kind: "confirm", Subject: user.UsernameKey}, func() error {
		if !s.PasswordMatches(user.PasswordHash, password) {
			return fault.Invalid("current_password", "This is not your current password.")
		}
		return nil
	})
}
