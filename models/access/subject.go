package access

import (
	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/team"
)

// SubjectType tells users from teams.
type SubjectType string

// The subject types.
const (
	SubjectUser SubjectType = "user"
	SubjectTeam SubjectType = "user_group"
)

// Subject is who holds an entitlement or a subscription.
type Subject struct {
	SubjectType SubjectType `json:"subject_type"`
	SubjectID   int64       `json:"subject_id"`
}

// OfUser names a user as a subject.
func OfUser(id int64) Subject { return Subject{SubjectType: SubjectUser, SubjectID: id} }

// OfTeam names a team as a subject.
func OfTeam(id int64) Subject { return Subject{SubjectType: SubjectTeam, SubjectID: id} }

// IsTeam reports a subject that is a team.
func (s Subject) IsTeam() bool { return s.SubjectType == SubjectTeam }

// Reach is, for the changelog, whose access a change to the subject's holdings may alter.
func (s Subject) Reach() int64 {
	if s.SubjectType == SubjectUser {
		return s.SubjectID
	}
	return changelog.Anyone
}

// CheckSubject settles the spelling of the subject's type, and checks that it exists.
func (s *Subject) CheckSubject(query *gorm.DB) error {
	if err := check.OneOf("subject_type", &s.SubjectType, SubjectUser, SubjectTeam); err != nil {
		return err
	}
	if s.IsTeam() {
		_, err := team.Read(query, s.SubjectID)
		return fault.Blame("subject_id", err)
	}
	return fault.Blame("subject_id", account.Exists(query, s.SubjectID))
}

// SubjectNameSQL selects the name of a row's subject.
const SubjectNameSQL = `COALESCE(CASE subject_type
	WHEN 'user' THEN (SELECT username FROM users WHERE users.id = subject_id)
	ELSE (SELECT name FROM teams WHERE teams.id = subject_id) END, '')`

// Rows keeps the rows that name the subject.
func (s Subject) Rows(query *gorm.DB) *gorm.DB {
	return query.Where("subject_type = ? AND subject_id = ?", s.SubjectType, s.SubjectID)
}

// RowsOfUsers keeps the rows whose subject is one of some users, or any user for nil.
func RowsOfUsers(query *gorm.DB, userIDs []int64) *gorm.DB {
	return db.Among(query.Where("subject_type = ?", SubjectUser), "subject_id", userIDs)
}

// RowsOfTheirTeams keeps the rows whose subject is a team of one of some users, or any team for nil.
func RowsOfTheirTeams(query *gorm.DB, userIDs []int64) *gorm.DB {
	query = query.Where("subject_type = ?", SubjectTeam)
	if userIDs == nil {
		return query
	}
	return query.Where("subject_id IN (?)", team.IDsOfUsers(subquery(query), userIDs))
}

// subquery starts a query that has none of another's conditions.
func subquery(of *gorm.DB) *gorm.DB { return of.Session(&gorm.Session{NewDB: true}) }
