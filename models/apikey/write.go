package apikey

import (
	"context"
	"net/netip"
	"strings"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

const (
	secretLength    = 48
	minSecretLength = 24
	maxKeysPerUser  = 1000
)

// Issued is a new key with its secret, which is shown this once.
type Issued struct {
	Key
	Secret string `json:"key"`
}

// Create makes a key for a user.
func (s *Store) Create(ctx context.Context, userID int64, input Input) (Issued, error) {
	if expiry := input.ExpiresAt.Value; expiry != nil && !expiry.After(s.db.Now()) {
		return Issued{}, fault.Invalid("expires_at", "Enter a time in the future.")
	}
	text := prefix + (secret.Token() + secret.Token())[:secretLength]
	key, err := db.Make(ctx, s.db, func(tx *db.Tx) (Key, error) { return Insert(tx, userID, text, input) })
	return Issued{Key: key, Secret: text}, err
}

// Insert adds a key with a given secret in the caller's transaction. The secret then works with or without sk- before it.
func Insert(tx *db.Tx, userID int64, text string, input Input) (Key, error) {
	text = strings.TrimSpace(text)
	if len(text) < minSecretLength {
		return Key{}, fault.Invalid("key", "A key needs %d or more characters.", minSecretLength)
	}
	if err := checkRoom(tx, userID); err != nil {
		return Key{}, err
	}
	key := Key{
		UserID: userID, Status: Active, Addresses: []netip.Prefix{}, CreatedAt: tx.Now,
		KeyHash: hashOf(text), Hint: prefix + "…" + strings.ToValidUTF8(text[len(text)-4:], ""),
	}
	if err := input.applyTo(&key); err != nil {
		return key, err
	}
	if err := tx.Create(&key).Error; db.IsDuplicate(err) {
		return key, fault.Conflict("This key exists already.").At("key")
	} else if err != nil {
		return key, err
	}
	return key, audit.Record(tx, "token.create", key.ID, nil, key)
}

func checkRoom(tx *db.Tx, userID int64) error {
	if err := account.Lock(tx, userID); err != nil {
		return err
	}
	count, err := db.Count[Key](tx.Where("user_id = ?", userID))
	if err != nil {
		return err
	}
	if count >= maxKeysPerUser {
		return fault.Conflict("A user can have at most %d API keys. Delete one first.", maxKeysPerUser)
	}
	return nil
}

// Update changes a key of an owner.
func (s *Store) Update(ctx context.Context, ownerID, id int64, input Input) (Key, error) {
	if err := s.change(ctx, ownerID, id, func(tx *db.Tx) (Key, error) { return audit.Edit(tx, "token.update", id, input.applyTo) }); err != nil {
		return Key{}, err
	}
	return s.Get(ctx, ownerID, id)
}

// Delete removes a key of an owner. Its calls stay in the books.
func (s *Store) Delete(ctx context.Context, ownerID, id int64) error {
	return s.change(ctx, ownerID, id, func(tx *db.Tx) (Key, error) { return audit.Delete[Key](tx, "token.delete", id) })
}

func (s *Store) change(ctx context.Context, ownerID, id int64, work func(tx *db.Tx) (Key, error)) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if _, err := db.ByID[Key](db.Filter(tx.DB, "user_id", ownerID), id); err != nil {
			return err
		}
		tx.Touch(topic)
		_, err := work(tx)
		return err
	})
}
