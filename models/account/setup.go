package account

import (
	"context"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

// rootsLock serialises every change to whether a root who can sign in exists.
const rootsLock = "roots"

// NeedsSetup reports that no root can sign in.
func (s *Store) NeedsSetup(ctx context.Context) (bool, error) {
	roots, err := countRoots(s.db.Read(ctx))
	return roots == 0 && err == nil, err
}

// SetupToken makes the token of a set-up link, or gives "" when a root can already sign in.
// Earlier links stay good until one is used, because each replica prints its own.
func (s *Store) SetupToken(ctx context.Context) (string, error) {
	if needed, err := s.NeedsSetup(ctx); !needed {
		return "", err
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (string, error) { return issueLink(tx, &Link{Purpose: ForSetup}, setupLifetime) })
}

// SetUp makes the first root.
func (s *Store) SetUp(ctx context.Context, token, username, password string) (User, error) {
	if err := s.CheckLink(ctx, ForSetup, token); err != nil {
		return User{}, err
	}
	return s.createAfter(ctx, Input{Username: &username, Password: &password, Role: new(RoleRoot)}, func(tx *db.Tx) error {
		if err := tx.LockName(rootsLock); err != nil {
			return err
		}
		if roots, err := countRoots(tx.DB); err != nil {
			return err
		} else if roots > 0 {
			return deadLink()
		}
		return tx.Where("purpose = ?", ForSetup).Delete(&Link{}).Error
	})
}

func countRoots(query *gorm.DB) (int64, error) {
	return db.Count[User](query.Where("role = ? AND status = ? AND password_hash <> ''", RoleRoot, Active))
}
