package account

import (
	"context"

	"github.com/google/uuid"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

// Proxy holds the two secrets behind a user's node access.
type Proxy struct {
	SubscriptionToken string
	UUID              string
}

// Proxy decrypts a user's subscription token and proxy credential.
func (s *Store) Proxy(user User) (proxy Proxy, err error) {
	if proxy.SubscriptionToken, err = s.box.Open(user.SubscriptionToken); err != nil {
		return proxy, err
	}
	proxy.UUID, err = s.box.Open(user.ProxyUUID)
	return proxy, err
}

// BySubscriptionToken finds the owner of a link. A disabled user is not found.
func (s *Store) BySubscriptionToken(ctx context.Context, token string) (User, error) {
	return db.One[User](s.db.Read(ctx).Where("subscription_token_hash = ? AND status = ?", secret.Hash(token), Active))
}

// ResetProxy replaces both secrets, since whoever saw the link has seen the credential too.
func (s *Store) ResetProxy(ctx context.Context, id int64) (User, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (User, error) {
		return edit(tx, id, "user.reset_link", func(user *User) error {
			s.issueProxy(user)
			return nil
		})
	})
}

func (s *Store) issueProxy(user *User) {
	token := secret.Token()
	user.SubscriptionTokenHash = secret.Hash(token)
	user.SubscriptionToken = s.box.Seal(token)
	user.ProxyUUID = s.box.Seal(uuid.NewString())
}
