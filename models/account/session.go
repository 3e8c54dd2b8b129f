package account

import (
	"context"
	"strings"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

const (
	// SessionLifetime is how long a sign-in lasts.
	SessionLifetime = 30 * 24 * time.Hour
	codeWait        = 5 * time.Minute
	// maxSessions bounds a user's list of sessions; past it the oldest ends.
	maxSessions = 100
)

// Session is a signed-in browser, or one that has given the password and still owes its two-factor code.
type Session struct {
	ID         int64
	UserID     int64
	TokenHash  string
	AwaitsCode bool
	Address    string
	UserAgent  string
	CreatedAt  time.Time
	ExpiresAt  time.Time
}

// Client describes the browser that signs in.
type Client struct {
	Address   string
	UserAgent string
}

// SignIn is a new session, with the token for its cookie.
type SignIn struct {
	Token      string
	User       User
	AwaitsCode bool
}

func wrongCredentials() error {
	return fault.New(fault.CodeUnauthorized, "The username or the password is wrong.")
}

// SignIn checks a password and starts a session. Every failure looks the same.
func (s *Store) SignIn(ctx context.Context, username, password string, client Client) (SignIn, error) {
	var user User
	err := s.throttle.Guess(ctx, Guess{Kind: "password", Subject: NameKey(username), Address: client.Address}, func() (err error) {
		if user, err = s.ByName(ctx, username); err != nil && !fault.Is(err, fault.CodeNotFound) {
			return err
		}
		if !s.PasswordMatches(user.PasswordHash, password) || !user.IsActive() || password == WellKnownPassword {
			return wrongCredentials()
		}
		return nil
	})
	if err != nil {
		return SignIn{}, err
	}
	hash := user.PasswordHash
	if !strings.HasPrefix(hash, currentHashPrefix) {
		hash = s.hashPassword(password)
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (SignIn, error) {
		// The guard stops a sign-in that raced with a change of password.
		result := tx.Model(&User{}).Where("id = ? AND password_hash = ?", user.ID, user.PasswordHash).Update("password_hash", hash)
		if result.Error != nil {
			return SignIn{}, result.Error
		}
		if result.RowsAffected == 0 {
			return SignIn{}, wrongCredentials()
		}
		return startSession(tx, user, client, user.TOTPEnabled)
	})
}

// Admit starts a session for a user who has just proved who they are in another way, by setting up or signing up.
func (s *Store) Admit(ctx context.Context, user User, client Client) (SignIn, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (SignIn, error) { return startSession(tx, user, client, user.TOTPEnabled) })
}

func startSession(tx *db.Tx, user User, client Client, awaitsCode bool) (SignIn, error) {
	if err := Lock(tx, user.ID); err != nil {
		return SignIn{}, err
	}
	lifetime := SessionLifetime
	if awaitsCode {
		lifetime = codeWait
	}
	token := secret.Token()
	err := tx.Create(&Session{
		UserID: user.ID, TokenHash: secret.Hash(token), AwaitsCode: awaitsCode, Address: client.Address,
		UserAgent: check.Clip(client.UserAgent, 255), CreatedAt: tx.Now, ExpiresAt: tx.Now.Add(lifetime),
	}).Error
	if err != nil {
		return SignIn{}, err
	}
	if err := endOldestSessions(tx, user.ID, awaitsCode); err != nil {
		return SignIn{}, err
	}
	return SignIn{Token: token, User: user, AwaitsCode: awaitsCode}, nil
}

// endOldestSessions counts those that owe a code apart, so that a password alone signs no browser out.
func endOldestSessions(tx *db.Tx, userID int64, awaitsCode bool) error {
	newestFirst := tx.Where("user_id = ? AND awaits_code = ?", userID, awaitsCode).Order("id DESC")
	excess, err := db.All[Session](newestFirst.Offset(maxSessions).Limit(maxSessions))
	if err != nil {
		return err
	}
	if len(excess) == 0 {
		return nil
	}
	return tx.Delete(&excess).Error
}

// Resume finds the session of a token and its user. It fails with fault.NotFound if either has ended.
func (s *Store) Resume(ctx context.Context, token string) (Session, User, error) {
	session, err := db.One[Session](s.db.Read(ctx).Where("token_hash = ? AND expires_at > ?", secret.Hash(token), s.db.Now()))
	if err != nil {
		return Session{}, User{}, err
	}
	user, err := db.ByID[User](s.db.Read(ctx).Where("status = ?", Active), session.UserID)
	return session, user, err
}

// Sessions lists a user's signed-in browsers, newest first.
func (s *Store) Sessions(ctx context.Context, userID int64) ([]Session, error) {
	return db.All[Session](s.db.Read(ctx).Where("user_id = ? AND expires_at > ? AND NOT awaits_code", userID, s.db.Now()).Order("id DESC"))
}

// EndSession signs one of a user's browsers out.
func (s *Store) EndSession(ctx context.Context, userID, sessionID int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		return db.Affected(tx.Where("user_id = ? AND id = ?", userID, sessionID).Delete(&Session{}))
	})
}

// endAccess ends a user's sessions, but for one to keep, and their unused reset links.
func endAccess(tx *db.Tx, userID, keepSessionID int64) error {
	if err := tx.Where("user_id = ? AND id <> ?", userID, keepSessionID).Delete(&Session{}).Error; err != nil {
		return err
	}
	return tx.Where("user_id = ?", userID).Delete(&Link{}).Error
}

// Sweep deletes the sessions, links and guess counts that have run out.
func (s *Store) Sweep(ctx context.Context) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if err := tx.Where("expires_at <= ?", tx.Now).Delete(&Session{}).Error; err != nil {
			return err
		}
		if err := tx.Where("expires_at <= ?", tx.Now).Delete(&Link{}).Error; err != nil {
			return err
		}
		return tx.Where("resets_at <= ?", tx.Now).Delete(&throttle{}).Error
	})
}
