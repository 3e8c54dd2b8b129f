package team

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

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

// MemberNameSQL selects the username of a row of members.
const MemberNameSQL = "(SELECT username FROM users WHERE users.id = user_id)"

const inviterNameSQL = "COALESCE((SELECT username FROM users WHERE users.id = invited_by), '')"

// MembersOf starts a query of a team's members.
func MembersOf(query *gorm.DB, teamID int64) *gorm.DB {
	return query.Model(&Member{}).Where("team_id = ?", teamID)
}

// Members reads a page of a team's members.
func (s *Store) Members(ctx context.Context, teamID int64, search string, paging db.Paging) (db.Page[Member], error) {
	query := MembersOf(s.db.Read(ctx), teamID).
		Select("team_members.*, " + MemberNameSQL + " AS username, " + inviterNameSQL + " AS inviter_name")
	query = db.Search(query, search, MemberNameSQL)
	return db.List(query, paging, func(member Member) int64 { return member.ID })
}

func readMember(query *gorm.DB, teamID, userID int64) (Member, error) {
	return db.One[Member](MembersOf(query, teamID).Where("user_id = ?", userID))
}

// Membership is a user's place in a team, with the team's status.
type Membership struct {
	UserID, TeamID int64
	Status         Status
}

// Gives reports whether the member has what the team holds.
func (m Membership) Gives() bool { return m.Status == Active }

// Memberships reads the places of some users, or of all for nil, by team.
func Memberships(query *gorm.DB, userIDs []int64) ([]Membership, error) {
	rows := query.Table("team_members").Select("user_id, team_id, teams.status").Joins("JOIN teams ON teams.id = team_id")
	return db.All[Membership](db.Among(rows, "user_id", userIDs).Order("team_id"))
}

// IDsOfUsers is a subquery of the ids of some users' teams.
func IDsOfUsers(query *gorm.DB, userIDs []int64) *gorm.DB {
	return db.Among(query.Model(&Member{}).Select("team_id"), "user_id", userIDs)
}
