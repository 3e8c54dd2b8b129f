package team

import (
	"cmp"
	"context"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

// AddMember lets root put a user in a team.
func (s *Store) AddMember(ctx context.Context, teamID, userID int64, role Role) (Member, error) {
	return changelog.Make(ctx, s.db, userID, func(tx *db.Tx) (Member, error) {
		team, err := Read(tx.DB, teamID)
		if err != nil {
			return Member{}, err
		}
		if err := account.Exists(tx.DB, userID); err != nil {
			return Member{}, fault.Blame("user_id", err)
		}
		member := Member{UserID: userID, Role: cmp.Or(role, RoleMember)}
		if err := check.OneOf("role", &member.Role, RoleMember, RoleAdmin); err != nil {
			return Member{}, err
		}
		if actor := audit.ActorOf(tx.Context()); actor.IsUser() {
			member.InvitedBy = &actor.ID
		}
		return s.join(tx, team, member)
	})
}

func (s *Store) join(tx *db.Tx, team Team, member Member) (Member, error) {
	_, err := readMember(tx.DB, team.ID, member.UserID)
	if err == nil {
		return Member{}, fault.Conflict("This user is in the team already.").At("user_id")
	}
	if !fault.Is(err, fault.CodeNotFound) {
		return Member{}, err
	}
	if team.MemberCount >= team.MaxMembers {
		return Member{}, fault.Conflict("This team is full: it has room for %d members.", team.MaxMembers)
	}
	member.TeamID = team.ID
	member.JoinedAt = tx.Now
	if err := tx.Create(&member).Error; err != nil {
		return Member{}, err
	}
	if err := runHooks(tx, s.onJoin, team.ID); err != nil {
		return Member{}, err
	}
	return member, audit.Record(tx, "team.add_member", team.ID, nil, member)
}

// RemoveMember takes a user out of a team, or lets them leave it.
// A removal also ends the team's invitation links, or the user could come straight back.
func (s *Store) RemoveMember(ctx context.Context, by, teamID, userID int64) error {
	return changelog.Write(ctx, s.db, userID, func(tx *db.Tx) error {
		role, err := readRole(tx.DB, teamID, by)
		if err != nil {
			return err
		}
		member, err := readMember(tx.DB, teamID, userID)
		if err != nil {
			return err
		}
		switch {
		case member.Role == RoleOwner:
			return errOwnerStays
		case by == userID:
			err = endInvitesBy(tx, teamID, userID)
		case role.Outranks(member.Role):
			err = endInvites(tx, teamID)
		default:
			return errRoleForbids
		}
		if err != nil {
			return err
		}
		for _, hook := range s.onLeave {
			if err := hook(tx, member); err != nil {
				return err
			}
		}
		if err := tx.Delete(&member).Error; err != nil {
			return err
		}
		return audit.Record(tx, "team.remove_member", teamID, member, nil)
	})
}

// SetRole lets the owner change a member's role.
// Making someone the owner hands the team over, and leaves the old owner an admin.
func (s *Store) SetRole(ctx context.Context, by, teamID, userID int64, role Role) (Member, error) {
	return changelog.Make(ctx, s.db, userID, func(tx *db.Tx) (Member, error) {
		if err := requireRole(tx.DB, teamID, by, Role.owns); err != nil {
			return Member{}, err
		}
		if err := check.OneOf("role", &role, RoleMember, RoleAdmin, RoleOwner); err != nil {
			return Member{}, err
		}
		before, err := readMember(tx.DB, teamID, userID)
		if err != nil {
			return Member{}, err
		}
		member := before
		member.Role = role
		switch {
		case before.Role == role:
			return member, nil
		case before.Role == RoleOwner:
			return Member{}, errOwnerStays
		case role == RoleOwner:
			_, err := s.update(tx, teamID, Input{OwnerID: &userID})
			return member, err
		}
		if err := endInvitesBy(tx, teamID, userID); err != nil {
			return Member{}, err
		}
		if err := storeRole(tx, teamID, userID, role); err != nil {
			return Member{}, err
		}
		return member, audit.Record(tx, "team.set_role", teamID, before, member)
	})
}

func storeRole(tx *db.Tx, teamID, userID int64, role Role) error {
	return db.Affected(MembersOf(tx.DB, teamID).Where("user_id = ?", userID).Update("role", role))
}
