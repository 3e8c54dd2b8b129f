package feature

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// PolicyKey lets another program read the policy, and nothing else.
type PolicyKey struct {
	ID        int64     `json:"id"`
	Name      string    `json:"name"`
	KeyHash   string    `json:"-"`
	CreatedAt time.Time `json:"created_at"`
}

// IssuePolicyKey makes a key, and gives its secret this once.
func (s *Store) IssuePolicyKey(ctx context.Context, name string) (PolicyKey, string, error) {
	if err := check.Name("name", &name, 80); err != nil {
		return PolicyKey{}, "", err
	}
	token := "pk-" + secret.Token()
	key, err := db.Make(ctx, s.db, func(tx *db.Tx) (PolicyKey, error) {
		key := PolicyKey{Name: name, KeyHash: secret.Hash(token), CreatedAt: tx.Now}
		if err := tx.Create(&key).Error; err != nil {
			return key, err
		}
		return key, audit.Record(tx, "policy_key.create", key.ID, nil, key)
	})
	return key, token, err
}

// PolicyKeys lists the keys.
func (s *Store) PolicyKeys(ctx context.Context, search string, paging db.Paging) (db.Page[PolicyKey], error) {
	return db.List(db.Search(s.db.Read(ctx), search, "name"), paging, func(key PolicyKey) int64 { return key.ID })
}

// RevokePolicyKey deletes a key.
func (s *Store) RevokePolicyKey(ctx context.Context, id int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		_, err := audit.Delete[PolicyKey](tx, "policy_key.revoke", id)
		return err
	})
}

// CheckPolicyKey fails with fault.NotFound unless the token is a key.
func (s *Store) CheckPolicyKey(ctx context.Context, token string) error {
	_, err := db.One[PolicyKey](s.db.Read(ctx).Where("key_hash = ?", secret.Hash(token)))
	return err
}
