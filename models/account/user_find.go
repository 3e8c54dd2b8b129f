package account

import (
	"context"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/db"
)

// Filter narrows a list of users. Empty fields match all.
type Filter struct {
	Search string
	Role   Role
	Status Status
}

// NameKey gives the form in which usernames are compared: without case, width or outer spaces.
func NameKey(username string) string {
	return check.Clip(cases.Fold().String(norm.NFKC.String(check.Clip(strings.TrimSpace(username), 190))), 190)
}

// Named finds a user by name, in a transaction or outside one.
func Named(query *gorm.DB, username string) (User, error) {
	return db.One[User](query.Where("username_key = ?", NameKey(username)))
}

// ByName finds a user by name.
func (s *Store) ByName(ctx context.Context, username string) (User, error) {
	return Named(s.db.Read(ctx), username)
}

// List reads a page of users.
func (s *Store) List(ctx context.Context, filter Filter, paging db.Paging) (db.Page[User], error) {
	query := db.Search(s.db.Read(ctx), filter.Search, "username_key", "username", "email", "note")
	query = db.Filter(db.Filter(query, "role", filter.Role), "status", filter.Status)
	return db.List(query, paging, func(user User) int64 { return user.ID })
}

// Count counts the users with a role, or all of them.
func (s *Store) Count(ctx context.Context, role Role) (int64, error) {
	return db.Count[User](db.Filter(s.db.Read(ctx), "role", role))
}

// Names gives the usernames of the ids that exist.
func (s *Store) Names(ctx context.Context, ids []int64) (map[int64]string, error) {
	names := make(map[int64]string, len(ids))
	for chunk := range slices.Chunk(ids, db.BatchSize) {
		users, err := db.All[User](s.db.Read(ctx).Select("id", "username").Where("id IN ?", chunk))
		if err != nil {
			return nil, err
		}
		for _, user := range users {
			names[user.ID] = user.Username
		}
	}
	return names, nil
}

// Exists fails with fault.NotFound unless there is a user with the id.
func Exists(query *gorm.DB, id int64) error {
	_, err := db.ByID[User](query.Select("id"), id)
	return err
}

// Lock makes the transactions that count what a user has take turns. It fails if there is no such user.
func Lock(tx *db.Tx, id int64) error { return Exists(tx.Locked(), id) }
