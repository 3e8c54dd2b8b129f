package team

import (
	"context"
	"slices"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/models/db"
)

// Status says whether a team gives its members anything.
type Status string

// The statuses. Deleted is final.
const (
	Active    Status = "active"
	Suspended Status = "suspended"
	Deleted   Status = "deleted"
)

// Team is a set of users who share entitlements.
type Team struct {
	ID         int64           `json:"id"`
	Name       string          `json:"name"`
	Slug       string          `json:"slug"`
	OwnerID    int64           `json:"owner_id"`
	Status     Status          `json:"status"`
	MaxMembers int             `json:"max_members"`
	Metadata   metadata.Object `json:"metadata"`
	Version    int64           `json:"version"`
	CreatedAt  time.Time       `json:"created_at"`

	OwnerName   string `json:"-" gorm:"->"`
	MemberCount int    `json:"member_count" gorm:"->"`
}

func withFigures(query *gorm.DB) *gorm.DB {
	return query.Select(`teams.*, (SELECT username FROM users WHERE users.id = owner_id) AS owner_name,
		(SELECT COUNT(*) FROM team_members WHERE team_id = teams.id) AS member_count`)
}

// Get reads a team that has not been deleted.
func (s *Store) Get(ctx context.Context, id int64) (Team, error) { return Read(s.db.Read(ctx), id) }

// Read is Get on the caller's query or transaction.
func Read(query *gorm.DB, id int64) (Team, error) {
	return db.ByID[Team](withFigures(query).Where("status <> ?", Deleted), id)
}

// BySlug finds a team that has not been deleted by its slug, in any case.
func BySlug(query *gorm.DB, slug string) (Team, error) {
	return db.One[Team](query.Where("slug = ? AND status <> ?", strings.ToLower(slug), Deleted))
}

// Filter narrows a list of teams. Deleted ones are listed only when asked for.
type Filter struct {
	Search string
	Status Status
}

// List reads a page of teams.
func (s *Store) List(ctx context.Context, filter Filter, paging db.Paging) (db.Page[Team], error) {
	query := db.Search(withFigures(s.db.Read(ctx)), filter.Search, "name", "slug")
	query = db.Filter(query, "status", filter.Status)
	if filter.Status == "" {
		query = query.Where("status <> ?", Deleted)
	}
	return db.List(query, paging, func(team Team) int64 { return team.ID })
}

// OfUser lists the teams in which a user has one of the roles, or any role.
func (s *Store) OfUser(ctx context.Context, userID int64, roles ...Role) ([]Team, error) {
	joined := IDsOfUsers(s.db.Read(ctx), []int64{userID})
	if len(roles) > 0 {
		joined = joined.Where("role IN ?", roles)
	}
	return db.All[Team](withFigures(s.db.Read(ctx)).Where("id IN (?)", joined).Order("id"))
}

// ManagedBy lists the active teams for which a user may buy a plan.
func (s *Store) ManagedBy(ctx context.Context, userID int64) ([]Team, error) {
	teams, err := s.OfUser(ctx, userID, RoleOwner, RoleAdmin)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(teams, func(team Team) bool { return team.Status != Active }), nil
}
