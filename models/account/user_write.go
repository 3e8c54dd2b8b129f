package account

import (
	"cmp"
	"context"
	"slices"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

// Create adds a user with a password.
func (s *Store) Create(ctx context.Context, input Input) (User, error) {
	return s.createAfter(ctx, input, func(*db.Tx) error { return nil })
}

// createAfter adds a user in the transaction of a first step, which may refuse.
func (s *Store) createAfter(ctx context.Context, input Input, first func(tx *db.Tx) error) (User, error) {
	if err := input.applyTo(&User{Role: RoleUser, Status: Active}); err != nil {
		return User{}, err
	}
	hash, err := s.newPasswordHash(*cmp.Or(input.Password, new("")))
	if err != nil {
		return User{}, err
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (User, error) {
		if err := first(tx); err != nil {
			return User{}, err
		}
		return s.Insert(tx, input, hash)
	})
}

// Insert adds a user whose password is already hashed, with Argon2id or bcrypt. With no hash they cannot sign in until a reset.
func (s *Store) Insert(tx *db.Tx, input Input, passwordHash string) (User, error) {
	user := User{Role: RoleUser, Status: Active, PasswordHash: passwordHash, Version: 1, CreatedAt: tx.Now}
	if err := input.applyTo(&user); err != nil {
		return User{}, err
	}
	s.issueProxy(&user)
	if err := tx.Create(&user).Error; err != nil {
		return User{}, nameTaken(err)
	}
	tx.Touch(Topic)
	return user, audit.Record(tx, "user.create", user.ID, nil, user)
}

// Update changes a user. A new password, or disabling them, ends their sessions.
func (s *Store) Update(ctx context.Context, id int64, input Input) (User, error) {
	var hash string
	if input.Password != nil {
		var err error
		if hash, err = s.newPasswordHash(*input.Password); err != nil {
			return User{}, err
		}
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (User, error) { return update(tx, id, input, hash) })
}

// SetStatus disables or enables several users, all or none.
func (s *Store) SetStatus(ctx context.Context, ids []int64, status Status) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		for _, id := range slices.Sorted(slices.Values(ids)) {
			if _, err := update(tx, id, Input{Status: &status}, ""); err != nil {
				return err
			}
		}
		return nil
	})
}

func update(tx *db.Tx, id int64, input Input, passwordHash string) (User, error) {
	action := "user.update"
	if passwordHash != "" {
		action = "user.set_password"
	}
	return edit(tx, id, action, func(user *User) error {
		before := *user
		if err := cmp.Or(db.NextVersion(&user.Version, input.Version), input.applyTo(user)); err != nil {
			return err
		}
		if !user.IsRoot() || !user.IsActive() {
			if err := keepARoot(tx, before); err != nil {
				return err
			}
		}
		if passwordHash == "" && user.IsActive() {
			return nil
		}
		user.PasswordHash = cmp.Or(passwordHash, user.PasswordHash)
		return endAccess(tx, id, 0)
	})
}

// edit locks a user, changes them, and records it.
func edit(tx *db.Tx, id int64, action string, change func(user *User) error) (User, error) {
	tx.Touch(Topic)
	var before User
	user, err := audit.Edit(tx, action, id, func(user *User) error {
		before = *user
		return change(user)
	})
	if err != nil {
		return user, nameTaken(err)
	}
	if user.Status == before.Status && user.ProxyUUID == before.ProxyUUID {
		return user, nil
	}
	// Nodes hear of it through the log.
	return user, changelog.Note(tx, id)
}

// Delete removes a user and all that is theirs.
func (s *Store) Delete(ctx context.Context, id int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		user, err := db.ByID[User](tx.Locked(), id)
		if err != nil {
			return err
		}
		if err := keepARoot(tx, user); err != nil {
			return err
		}
		for _, step := range s.onDelete {
			if err := step(tx, user); err != nil {
				return err
			}
		}
		if err := tx.Delete(&user).Error; err != nil {
			return err
		}
		tx.Touch(Topic)
		return audit.Record(tx, "user.delete", id, user, nil)
	})
}

// keepARoot refuses to let the last root who can sign in go.
func keepARoot(tx *db.Tx, leaving User) error {
	if !leaving.IsRoot() || !leaving.IsActive() || leaving.PasswordHash == "" {
		return nil
	}
	if err := tx.LockName(rootsLock); err != nil {
		return err
	}
	others, err := countRoots(tx.Where("id <> ?", leaving.ID))
	if err == nil && others == 0 {
		return fault.Conflict("%s is the last root. Make another root first.", leaving.Username)
	}
	return err
}

func nameTaken(err error) error {
	if db.IsDuplicate(err) {
		return fault.Conflict("This username is taken.").At("username")
	}
	return err
}
