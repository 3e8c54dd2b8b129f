package access

import (
	"cmp"
	"context"
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

const (
	// DefaultMaxMembers is the cap of a team that names none.
	DefaultMaxMembers = 10
	largestTeam       = 100_000
)

// TeamStatus says whether a team gives its members anything.
type TeamStatus string

// The statuses. Deleted is final.
const (
	TeamActive    TeamStatus = "active"
	TeamSuspended TeamStatus = "suspended"
	TeamDeleted   TeamStatus = "deleted"
)

// Team is a set of users who share entitlements.
type Team struct {
	ID         int64      `json:"id"`
	Name       string     `json:"name"`
	Slug       string     `json:"slug"`
	OwnerID    int64      `json:"owner_id"`
	Status     TeamStatus `json:"status"`
	MaxMembers int        `json:"max_members"`
	Metadata   Metadata   `json:"metadata"`
	Version    int64      `json:"version"`
	CreatedAt  time.Time  `json:"created_at"`

	OwnerName   string `json:"-" gorm:"->"`
	MemberCount int    `json:"member_count" gorm:"->"`
}

// TeamInput creates or changes a team.
type TeamInput struct {
	Name       *string     `json:"name"`
	Slug       *string     `json:"slug"`
	OwnerID    *int64      `json:"owner_id"`
	Status     *TeamStatus `json:"status"`
	MaxMembers *int        `json:"max_members"`
	Metadata   *Metadata   `json:"metadata"`
	Version    *int64      `json:"version"`
}

func (in TeamInput) applyTo(tx *db.Tx, team *Team) error {
	check.Assign(&team.Name, in.Name)
	check.Assign(&team.Slug, in.Slug)
	check.Assign(&team.OwnerID, in.OwnerID)
	check.Assign(&team.Status, in.Status)
	check.Assign(&team.MaxMembers, in.MaxMembers)
	check.Assign(&team.Metadata, in.Metadata)
	if err := cmp.Or(
		check.Name("name", &team.Name, maxNameLength), checkSlug(&team.Slug), fault.Blame("owner_id", userExists(tx.DB, team.OwnerID)),
		check.OneOf("status", &team.Status, TeamActive, TeamSuspended, TeamDeleted),
		check.Between("max_members", team.MaxMembers, 1, largestTeam), team.Metadata.check(),
	); err != nil {
		return err
	}
	if team.MaxMembers < team.MemberCount {
		return fault.Conflict("The team has %d members. Remove some first.", team.MemberCount).At("max_members")
	}
	return freeSlug(tx, *team)
}

// freeSlug takes a slug from a deleted team, and refuses any other team's.
func freeSlug(tx *db.Tx, team Team) error {
	holders, err := db.All[Team](tx.Where("slug = ? AND id <> ?", team.Slug, team.ID))
	if err != nil || len(holders) == 0 {
		return err
	}
	if holders[0].Status != TeamDeleted {
		return errSlugTaken()
	}
	return purgeTeam(tx, holders[0])
}

func teamsWithFigures(query *gorm.DB) *gorm.DB {
	return query.Select(`teams.*, (SELECT username FROM users WHERE users.id = owner_id) AS owner_name,
		(SELECT COUNT(*) FROM team_members WHERE team_id = teams.id) AS member_count`)
}

func readTeam(query *gorm.DB, id int64) (Team, error) {
	return db.ByID[Team](teamsWithFigures(query).Where("status <> ?", TeamDeleted), id)
}

// Team reads a team that has not been deleted.
func (s *Store) Team(ctx context.Context, id int64) (Team, error) {
	return readTeam(s.db.Read(ctx), id)
}

// TeamFilter narrows a list of teams. Deleted ones are listed only when asked for.
type TeamFilter struct {
	Search string
	Status TeamStatus
}

// Teams reads a page of teams.
func (s *Store) Teams(ctx context.Context, filter TeamFilter, paging db.Paging) (db.Page[Team], error) {
	query := db.Filter(db.Search(teamsWithFigures(s.db.Read(ctx)), filter.Search, "name", "slug"), "status", filter.Status)
	if filter.Status == "" {
		query = query.Where("status <> ?", TeamDeleted)
	}
	return db.List(query, paging, func(team Team) int64 { return team.ID })
}

// TeamsOf lists the teams in which a user has one of the roles, or any role.
func (s *Store) TeamsOf(ctx context.Context, userID int64, roles ...Role) ([]Team, error) {
	joined := s.db.Read(ctx).Model(&Member{}).Select("team_id").Where("user_id = ?", userID)
	if len(roles) > 0 {
		joined = joined.Where("role IN ?", roles)
	}
	return db.All[Team](teamsWithFigures(s.db.Read(ctx)).Where("id IN (?)", joined).Order("id"))
}

// TeamsAdministered lists the active teams for which a user may buy a plan.
func (s *Store) TeamsAdministered(ctx context.Context, userID int64) ([]Team, error) {
	teams, err := s.TeamsOf(ctx, userID, RoleOwner, RoleAdmin)
	return slices.DeleteFunc(teams, func(team Team) bool { return team.Status != TeamActive }), err
}

// CreateTeam adds a team, with its owner as the first member.
func (s *Store) CreateTeam(ctx context.Context, in TeamInput) (Team, error) {
	return change(ctx, s, func(tx *db.Tx) (Team, error) {
		team := Team{Status: TeamActive, MaxMembers: DefaultMaxMembers, Version: 1, CreatedAt: tx.Now, MemberCount: 1}
		if err := in.applyTo(tx, &team); err != nil {
			return team, err
		}
		err := run(
			func() error { return check.OneOf("status", &team.Status, TeamActive, TeamSuspended) },
			func() error { return tx.Create(&team).Error },
			func() error {
				return tx.Create(&Member{TeamID: team.ID, UserID: team.OwnerID, Role: RoleOwner, JoinedAt: tx.Now}).Error
			},
			func() error { return audit.Record(tx, "team.create", team.ID, nil, team) },
		)
		return team, err
	})
}

// UpdateTeam changes a team. A new owner must be a member already.
func (s *Store) UpdateTeam(ctx context.Context, id int64, in TeamInput) (Team, error) {
	return change(ctx, s, func(tx *db.Tx) (Team, error) { return updateTeam(tx, id, in) })
}

// DeleteTeam ends a team with its members, links, entitlements and subscription.
func (s *Store) DeleteTeam(ctx context.Context, id int64) error {
	_, err := s.UpdateTeam(ctx, id, TeamInput{Status: new(TeamDeleted)})
	return err
}

func updateTeam(tx *db.Tx, id int64, in TeamInput) (Team, error) {
	before, err := readTeam(tx.DB, id)
	if err != nil {
		return before, err
	}
	team := before
	if err := cmp.Or(db.NextVersion(&team.Version, in.Version), in.applyTo(tx, &team)); err != nil {
		return team, err
	}
	action := "team.update"
	switch {
	case team.Status == TeamDeleted:
		action, team.MemberCount, err = "team.delete", 0, emptyTeam(tx, id)
	case team.OwnerID != before.OwnerID:
		err = handOver(tx, id, before.OwnerID, team.OwnerID)
	}
	if err != nil {
		return team, err
	}
	if err := tx.Store(&team); err != nil {
		return team, err
	}
	return team, audit.Record(tx, action, id, before, team)
}
