package team

import (
	"context"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
)

// Role says how far a member manages their team. It gives nothing else.
type Role string

// The roles.
const (
	RoleOwner  Role = "owner"
	RoleAdmin  Role = "admin"
	RoleMember Role = "member"
)

// AsRoot stands in for the acting member's id when root acts. Root can do whatever an owner can.
const AsRoot int64 = 0

var (
	errRoleForbids = fault.Forbidden("Your role in this team does not allow that.")
	errOwnerStays  = fault.Conflict("A team needs its owner. Hand it over to another member first.")
)

// Manages reports a role that may invite, and buy for the team.
func (r Role) Manages() bool { return r == RoleOwner || r == RoleAdmin }

// Outranks reports whether a role may remove another.
func (r Role) Outranks(other Role) bool {
	return (r == RoleOwner && other != RoleOwner) || (r == RoleAdmin && other == RoleMember)
}

func (r Role) owns() bool { return r == RoleOwner }

// RoleIn gives a user's role in a team. To anyone else the team is not found.
func (s *Store) RoleIn(ctx context.Context, teamID, userID int64) (Role, error) {
	return readRole(s.db.Read(ctx), teamID, userID)
}

func readRole(query *gorm.DB, teamID, by int64) (Role, error) {
	if by == AsRoot {
		return RoleOwner, nil
	}
	member, err := readMember(query, teamID, by)
	return member.Role, err
}

// requireRole fails unless the acting member's role passes a test.
func requireRole(query *gorm.DB, teamID, by int64, allowed func(Role) bool) error {
	role, err := readRole(query, teamID, by)
	if err != nil {
		return err
	}
	if !allowed(role) {
		return errRoleForbids
	}
	return nil
}

// CheckManager fails with fault.NotFound unless the team is active and the user may buy a plan for it.
func CheckManager(query *gorm.DB, teamID, userID int64) error {
	team, err := Read(query, teamID)
	if err != nil {
		return err
	}
	member, err := readMember(query, teamID, userID)
	if err != nil {
		return err
	}
	if team.Status != Active || !member.Role.Manages() {
		return fault.NotFound()
	}
	return nil
}
