// Package account owns users, their passwords and sessions, and the ways in: set-up, sign-up, invitations and resets.
package account

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/db"
)

// Topic changes with any user.
const Topic db.Topic = "users"

// Role says whether a user administers Stile.
type Role string

// The roles.
const (
	RoleUser Role = "user"
	RoleRoot Role = "root"
)

// Status says whether a user's sessions, keys, link and node access work.
type Status string

// The statuses.
const (
	Active   Status = "active"
	Disabled Status = "disabled"
)

// User is an account.
type User struct {
	ID       int64  `json:"id"`
	Username string `json:"username"`
	Role     Role   `json:"role"`
	Status   Status `json:"status"`
	Email    string `json:"email"`
	Note     string `json:"note"`
	// Language and TimeZone are empty while the user follows the browser and the server.
	Language    string    `json:"language"`
	TimeZone    string    `json:"time_zone"`
	TOTPEnabled bool      `json:"two_factor" gorm:"column:totp_enabled"`
	Version     int64     `json:"version"`
	CreatedAt   time.Time `json:"created_at"`

	UsernameKey           string        `json:"-"`
	PasswordHash          string        `json:"-"`
	TOTPSecret            secret.Sealed `json:"-" gorm:"column:totp_secret"`
	TOTPLastStep          int64         `json:"-" gorm:"column:totp_last_step"`
	SubscriptionTokenHash string        `json:"-"`
	SubscriptionToken     secret.Sealed `json:"-"`
	ProxyUUID             secret.Sealed `json:"-"`
}

// IsRoot reports whether the user administers Stile.
func (u User) IsRoot() bool { return u.Role == RoleRoot }

// IsActive reports whether the user has not been disabled.
func (u User) IsActive() bool { return u.Status == Active }

// Zone is the user's time zone, or the fallback if they chose none.
func (u User) Zone(fallback *time.Location) *time.Location {
	if u.TimeZone != "" {
		if zone, err := when.Zone("", u.TimeZone); err == nil {
			return zone
		}
	}
	return fallback
}

// Store holds the accounts.
type Store struct {
	db       *db.DB
	box      *secret.Box
	throttle *Throttle
	cache    *db.Cache[int64, User]
	hashing  chan struct{}
	onDelete []func(tx *db.Tx, user User) error
}

// NewStore makes the store.
func NewStore(d *db.DB, box *secret.Box, throttle *Throttle) *Store {
	s := &Store{db: d, box: box, throttle: throttle, hashing: make(chan struct{}, parallelHashes)}
	s.cache = db.NewCache(d, s.Get, Topic)
	return s
}

// OnDelete adds a step that runs before a user's row goes, for what no foreign key removes. It may refuse.
func (s *Store) OnDelete(step func(tx *db.Tx, user User) error) {
	s.onDelete = append(s.onDelete, step)
}

// Get reads a user.
func (s *Store) Get(ctx context.Context, id int64) (User, error) {
	return db.ByID[User](s.db.Read(ctx), id)
}

// Cached is Get without a query, for hot paths.
func (s *Store) Cached(ctx context.Context, id int64) (User, error) {
	return s.cache.Get(ctx, id)
}
