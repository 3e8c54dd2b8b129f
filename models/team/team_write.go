package team

import (
	"cmp"
	"context"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/metadata"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

const (
	// DefaultMaxMembers is the cap of a team that names none.
	DefaultMaxMembers = 10
	largestTeam       = 100_000
	maxNameLength     = 80
)

// Input creates or changes a team.
type Input struct {
	Name       *string          `json:"name"`
	Slug       *string          `json:"slug"`
	OwnerID    *int64           `json:"owner_id"`
	Status     *Status          `json:"status"`
	MaxMembers *int             `json:"max_members"`
	Metadata   *metadata.Object `json:"metadata"`
	Version    *int64           `json:"version"`
}

// Create adds a team, with its owner as the first member.
func (s *Store) Create(ctx context.Context, in Input) (Team, error) {
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Team, error) {
		team := Team{Status: Active, MaxMembers: DefaultMaxMembers, Version: 1, CreatedAt: tx.Now, MemberCount: 1}
		if err := s.apply(tx, in, &team); err != nil {
			return Team{}, err
		}
		if err := check.OneOf("status", &team.Status, Active, Suspended); err != nil {
			return Team{}, err
		}
		if err := tx.Create(&team).Error; err != nil {
			return Team{}, err
		}
		owner := Member{TeamID: team.ID, UserID: team.OwnerID, Role: RoleOwner, JoinedAt: tx.Now}
		if err := tx.Create(&owner).Error; err != nil {
			return Team{}, err
		}
		return team, audit.Record(tx, "team.create", team.ID, nil, team)
	})
}

// Update changes a team. A new owner must be a member already.
func (s *Store) Update(ctx context.Context, id int64, in Input) (Team, error) {
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Team, error) { return s.update(tx, id, in) })
}

func (s *Store) update(tx *db.Tx, id int64, in Input) (Team, error) {
	before, err := Read(tx.DB, id)
	if err != nil {
		return Team{}, err
	}
	team := before
	if err := db.NextVersion(&team.Version, in.Version); err != nil {
		return Team{}, err
	}
	if err := s.apply(tx, in, &team); err != nil {
		return Team{}, err
	}
	action := "team.update"
	switch {
	case team.Status == Deleted:
		action = "team.delete"
		team.MemberCount = 0
		err = s.empty(tx, id)
	case team.OwnerID != before.OwnerID:
		err = handOver(tx, id, before.OwnerID, team.OwnerID)
	}
	if err != nil {
		return Team{}, err
	}
	if err := tx.Store(&team); err != nil {
		return Team{}, err
	}
	return team, audit.Record(tx, action, id, before, team)
}

func (s *Store) apply(tx *db.Tx, in Input, team *Team) error {
	check.Assign(&team.Name, in.Name)
	check.Assign(&team.Slug, in.Slug)
	check.Assign(&team.OwnerID, in.OwnerID)
	check.Assign(&team.Status, in.Status)
	check.Assign(&team.MaxMembers, in.MaxMembers)
	check.Assign(&team.Metadata, in.Metadata)
	err := cmp.Or(
		check.Name("name", &team.Name, maxNameLength),
		check.Slug(&team.Slug),
		fault.Blame("owner_id", account.Exists(tx.DB, team.OwnerID)),
		check.OneOf("status", &team.Status, Active, Suspended, Deleted),
		check.Between("max_members", team.MaxMembers, 1, largestTeam),
		team.Metadata.Check(),
	)
	if err != nil {
		return err
	}
	if team.MaxMembers < team.MemberCount {
		return fault.Conflict("The team has %d members. Remove some first.", team.MemberCount).At("max_members")
	}
	return s.freeSlug(tx, *team)
}

// freeSlug takes a slug from a deleted team, and refuses any other team's.
func (s *Store) freeSlug(tx *db.Tx, team Team) error {
	other, err := db.One[Team](tx.Where("slug = ? AND id <> ?", team.Slug, team.ID))
	switch {
	case fault.Is(err, fault.CodeNotFound):
		return nil
	case err != nil:
		return err
	case other.Status != Deleted:
		return check.ErrSlugTaken
	default:
		return s.purge(tx, other.ID)
	}
}

func handOver(tx *db.Tx, teamID, from, to int64) error {
	err := storeRole(tx, teamID, to, RoleOwner)
	if fault.Is(err, fault.CodeNotFound) {
		return fault.Invalid("owner_id", "The new owner must be a member of the team.")
	}
	if err != nil {
		return err
	}
	return storeRole(tx, teamID, from, RoleAdmin)
}
