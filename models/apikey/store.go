package apikey

import (
	"context"
	"net/netip"
	"strings"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
)

const topic db.Topic = "api_keys"

const prefix = "sk-"

// Store holds the keys.
type Store struct {
	db       *db.DB
	accounts *account.Store
	byHash   *db.Cache[string, Key]
}

// NewStore makes the store.
func NewStore(d *db.DB, accounts *account.Store) *Store {
	return &Store{db: d, accounts: accounts, byHash: db.NewCache(d, func(ctx context.Context, hash string) (Key, error) {
		return db.One[Key](d.Read(ctx).Where("key_hash = ?", hash))
	}, topic)}
}

// hashOf leaves out the prefix, because imported keys are sent both with and without it.
func hashOf(text string) string {
	return secret.Hash(strings.TrimPrefix(strings.TrimSpace(text), prefix))
}

// HasSecret reports whether a text is the secret of this key.
func (k Key) HasSecret(text string) bool { return secret.Equal(hashOf(text), k.KeyHash) }

// WithSecret finds the key that has a secret, in a transaction or outside one.
func WithSecret(query *gorm.DB, text string) (Key, error) {
	return db.One[Key](query.Where("key_hash = ?", hashOf(text)))
}

// Authenticate finds a working key and its active owner, for a caller at an address. A known key costs no query.
func (s *Store) Authenticate(ctx context.Context, text string, address netip.Addr) (Key, account.User, error) {
	if text == "" {
		return Key{}, account.User{}, errNoKey
	}
	var user account.User
	key, err := s.byHash.Get(ctx, hashOf(text))
	if err == nil {
		user, err = s.accounts.Cached(ctx, key.UserID)
	}
	if fault.Is(err, fault.CodeNotFound) || (err == nil && !user.IsActive()) {
		err = errNotValid
	}
	if err != nil {
		return Key{}, account.User{}, err
	}
	if err := key.CheckWorks(s.db.Now()); err != nil {
		return Key{}, account.User{}, err
	}
	if len(key.Addresses) > 0 && !outbound.Networks(key.Addresses).Contains(address) {
		return Key{}, account.User{}, fault.Forbidden("This API key may not be used from %s.", address.String())
	}
	return key, user, nil
}

// Get reads a key of an owner.
func (s *Store) Get(ctx context.Context, ownerID, id int64) (Key, error) {
	key, err := db.ByID[Key](db.Filter(s.db.Read(ctx), "user_id", ownerID), id)
	if err != nil {
		return key, err
	}
	keys := []Key{key}
	err = s.addTotals(ctx, keys)
	return keys[0], err
}

// List reads a page of an owner's keys.
func (s *Store) List(ctx context.Context, ownerID int64, search string, paging db.Paging) (db.Page[Key], error) {
	query := db.Search(db.Filter(s.db.Read(ctx), "user_id", ownerID), search, "name", "hint")
	page, err := db.List(query, paging, func(key Key) int64 { return key.ID })
	if err != nil {
		return page, err
	}
	return page, s.addTotals(ctx, page.Items)
}

// Names gives the names of a user's keys by id.
func (s *Store) Names(ctx context.Context, userID int64) (map[int64]string, error) {
	keys, err := db.All[Key](s.db.Read(ctx).Select("id", "name").Where("user_id = ?", userID))
	names := make(map[int64]string, len(keys))
	for _, key := range keys {
		names[key.ID] = key.Name
	}
	return names, err
}

func (s *Store) addTotals(ctx context.Context, keys []Key) error {
	ids := make([]int64, len(keys))
	for i, key := range keys {
		ids[i] = key.ID
	}
	totals, err := ledger.KeyTotals(s.db.Read(ctx), ids)
	for i, key := range keys {
		if total, used := totals[key.ID]; used {
			keys[i].Spent, keys[i].LastUsedAt = total.Spent, new(total.LastUsedAt.Time())
		}
	}
	return err
}
