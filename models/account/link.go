package account

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

// Purpose is what a one-time link is for.
type Purpose string

// The purposes.
const (
	ForSetup      Purpose = "setup"
	ForInvitation Purpose = "invitation"
	ForReset      Purpose = "reset"
)

const (
	day                = 24 * time.Hour
	setupLifetime      = 30 * day
	invitationLifetime = 7 * day
	resetLifetime      = day
)

// Link is a one-time link. Only the hash of its token is stored.
type Link struct {
	ID        int64     `json:"id"`
	Purpose   Purpose   `json:"purpose"`
	TokenHash string    `json:"-"`
	UserID    *int64    `json:"user_id"`
	Note      string    `json:"note"`
	CreatedAt time.Time `json:"created_at"`
	ExpiresAt time.Time `json:"expires_at"`
}

// TableName names the table for GORM.
func (Link) TableName() string { return "one_time_links" }

// CheckLink fails unless a token would work now.
func (s *Store) CheckLink(ctx context.Context, purpose Purpose, token string) error {
	_, err := findLink(s.db.Read(ctx), purpose, token, s.db.Now())
	return err
}

func issueLink(tx *db.Tx, link *Link, lifetime time.Duration) (string, error) {
	token := secret.Token()
	link.TokenHash, link.CreatedAt, link.ExpiresAt = secret.Hash(token), tx.Now, tx.Now.Add(lifetime)
	return token, tx.Create(link).Error
}

func findLink(query *gorm.DB, purpose Purpose, token string, now time.Time) (Link, error) {
	link, err := db.One[Link](query.Where("token_hash = ? AND purpose = ? AND expires_at > ?", secret.Hash(token), purpose, now))
	if fault.Is(err, fault.CodeNotFound) {
		return link, deadLink()
	}
	return link, err
}

func spendLink(tx *db.Tx, purpose Purpose, token string) (Link, error) {
	link, err := findLink(tx.Locked(), purpose, token, tx.Now)
	if err != nil {
		return link, err
	}
	return link, tx.Delete(&link).Error
}

func deadLink() error {
	return fault.New(fault.CodeNotFound, "This link has been used, has expired, or is incomplete. Ask for a new one.")
}
