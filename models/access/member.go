package access

import (
	"cmp"
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

// Role says how far a member manages their team. It gives nothing else.
type Role string

// The roles.
const (
	RoleOwner  Role = "owner"
	RoleAdmin  Role = "admin"
	RoleMember Role = "member"
)

// Manages reports a role that may invite, and buy for the team.
func (r Role) Manages() bool { return r == RoleOwner || r == RoleAdmin }

// Outranks reports whether a role may remove another.
func (r Role) Outranks(other Role) bool {
	return (r == RoleOwner && other != RoleOwner) || (r == RoleAdmin && other == RoleMember)
}

// AsRoot stands in for the acting member when root acts. Root can do whatever an owner can.
const AsRoot int64 = 0

// Member is a user's place in a team.
type Member struct {
	ID        int64     `json:"id"`
	TeamID    int64     `json:"team_id"`
	UserID    int64     `json:"user_id"`
	Role      Role      `json:"role"`
	InvitedBy *int64    `json:"invited_by"`
	JoinedAt  time.Time `json:"joined_at"`

	Username    string `json:"username,omitempty" gorm:"->"`
	InviterName string `json:"-" gorm:"->"`
}

// TableName names the table for GORM.
func (Member) TableName() string { return "team_members" }

const memberName = "(SELECT username FROM users WHERE users.id = user_id)"

// Members reads a page of a team's members.
func (s *Store) Members(ctx context.Context, teamID int64, search string, paging db.Paging) (db.Page[Member], error) {
	query := s.db.Read(ctx).Where("team_id = ?", teamID).Select("team_members.*, " + memberName +
		" AS username, COALESCE((SELECT username FROM users WHERE users.id = invited_by), '') AS inviter_name")
	return db.List(db.Search(query, search, memberName), paging, func(member Member) int64 { return member.ID })
}

// RoleIn gives a user's role in a team. To anyone else the team is not found.
func (s *Store) RoleIn(ctx context.Context, teamID, userID int64) (Role, error) {
	return roleOf(s.db.Read(ctx), teamID, userID)
}

func readMember(query *gorm.DB, teamID, userID int64) (Member, error) {
	return db.One[Member](query.Where("team_id = ? AND user_id = ?", teamID, userID))
}

func roleOf(query *gorm.DB, teamID, by int64) (Role, error) {
	if by == AsRoot {
		return RoleOwner, nil
	}
	member, err := readMember(query, teamID, by)
	return member.Role, err
}

// requireRole fails unless the acting member's role passes a test.
func requireRole(query *gorm.DB, teamID, by int64, allowed func(Role) bool) error {
	role, err := roleOf(query, teamID, by)
	if err == nil && !allowed(role) {
		return fault.Forbidden("Your role in this team does not allow that.")
	}
	return err
}

func isOwner(role Role) bool { return role == RoleOwner }

// AddMember lets root put a user in a team.
func (s *Store) AddMember(ctx context.Context, teamID, userID int64, role Role) (Member, error) {
	return changeFor(ctx, s, userID, func(tx *db.Tx) (Member, error) {
		team, err := readTeam(tx.DB, teamID)
		if err != nil {
			return Member{}, err
		}
		role = cmp.Or(role, RoleMember)
		if err := cmp.Or(fault.Blame("user_id", userExists(tx.DB, userID)), check.OneOf("role", &role, RoleMember, RoleAdmin)); err != nil {
			return Member{}, err
		}
		member := Member{UserID: userID, Role: role}
		if inviter := audit.ActorOf(tx.Context()).ID; inviter != 0 {
			member.InvitedBy = &inviter
		}
		return join(tx, team, member)
	})
}

func join(tx *db.Tx, team Team, member Member) (Member, error) {
	if _, err := readMember(tx.DB, team.ID, member.UserID); !fault.Is(err, fault.CodeNotFound) {
		return member, cmp.Or[error](err, fault.Conflict("This user is in the team already.").At("user_id"))
	}
	if team.MemberCount >= team.MaxMembers {
		return member, fault.Conflict("This team is full: it has room for %d members.", team.MaxMembers)
	}
	member.TeamID, member.JoinedAt = team.ID, tx.Now
	err := run(
		func() error { return tx.Create(&member).Error },
		func() error { return markCovered(tx, OfTeam(team.ID).rows) },
		func() error { return audit.Record(tx, "team.add_member", team.ID, nil, member) },
	)
	return member, err
}

// RemoveMember takes a user out of a team, or lets them leave it.
// A removal also ends the team's invitation links, or the user could come straight back.
func (s *Store) RemoveMember(ctx context.Context, by, teamID, userID int64) error {
	return s.write(ctx, userID, func(tx *db.Tx) error {
		role, err := roleOf(tx.DB, teamID, by)
		if err != nil {
			return err
		}
		member, err := readMember(tx.DB, teamID, userID)
		if err != nil {
			return err
		}
		if member.Role == RoleOwner {
			return errOwnerStays()
		}
		invites := tx.Where("team_id = ?", teamID)
		if by == userID {
			invites = invites.Where("created_by = ?", userID)
		} else if !role.Outranks(member.Role) {
			return fault.Forbidden("Your role in this team does not allow that.")
		}
		return run(
			func() error { return invites.Delete(&Invite{}).Error },
			func() error { return tx.Delete(&member).Error },
			func() error { return audit.Record(tx, "team.remove_member", teamID, member, nil) },
		)
	})
}

// SetRole lets the owner change a member's role. Making someone the owner hands the team over, and leaves the old owner an admin.
func (s *Store) SetRole(ctx context.Context, by, teamID, userID int64, role Role) (Member, error) {
	return changeFor(ctx, s, userID, func(tx *db.Tx) (Member, error) {
		if err := cmp.Or(requireRole(tx.DB, teamID, by, isOwner), check.OneOf("role", &role, RoleMember, RoleAdmin, RoleOwner)); err != nil {
			return Member{}, err
		}
		before, err := readMember(tx.DB, teamID, userID)
		if err != nil || before.Role == role {
			return before, err
		}
		member := before
		member.Role = role
		if before.Role == RoleOwner {
			return before, errOwnerStays()
		}
		if role == RoleOwner {
			_, err := updateTeam(tx, teamID, TeamInput{OwnerID: &userID})
			return member, err
		}
		return member, run(
			func() error {
				return tx.Where("team_id = ? AND created_by = ?", teamID, userID).Delete(&Invite{}).Error
			},
			func() error { return tx.Store(&member) },
			func() error { return audit.Record(tx, "team.set_role", teamID, before, member) },
		)
	})
}

func handOver(tx *db.Tx, teamID, from, to int64) error {
	set := func(userID int64, role Role) error {
		return db.Affected(tx.Model(&Member{}).Where("team_id = ? AND user_id = ?", teamID, userID).Update("role", role))
	}
	err := set(to, RoleOwner)
	if fault.Is(err, fault.CodeNotFound) {
		return fault.Invalid("owner_id", "The new owner must be a member of the team.")
	}
	return cmp.Or(err, set(from, RoleAdmin))
}

func errOwnerStays() error {
	return fault.Conflict("A team needs its owner. Hand it over to another member first.")
}
