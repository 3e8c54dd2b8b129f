package access

import (
	"context"
	"strings"
	"unicode"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/changelog"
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

func (s Subject) reach() int64 {
	if s.SubjectType == SubjectUser {
		return s.SubjectID
	}
	return changelog.Anyone
}

// subjectName selects the name of a row's subject.
const subjectName = `COALESCE(CASE subject_type
	WHEN 'user' THEN (SELECT username FROM users WHERE users.id = subject_id)
	ELSE (SELECT name FROM teams WHERE teams.id = subject_id) END, '')`

func (s Subject) rows(query *gorm.DB) *gorm.DB {
	return query.Where("subject_type = ? AND subject_id = ?", s.SubjectType, s.SubjectID)
}

func (s *Subject) check(query *gorm.DB) error {
	if err := check.OneOf("subject_type", &s.SubjectType, SubjectUser, SubjectTeam); err != nil {
		return err
	}
	if s.IsTeam() {
		_, err := team.Read(query, s.SubjectID)
		return fault.Blame("subject_id", err)
	}
	return fault.Blame("subject_id", account.Exists(query, s.SubjectID))
}

// Handle gives what FindSubject finds a subject by: a username or a slug. It is empty for no one.
func (s *Store) Handle(ctx context.Context, subject Subject) (string, error) {
	table, column := "users", "username"
	if subject.IsTeam() {
		table, column = "teams", "slug"
	}
	var handle string
	err := s.db.Read(ctx).Table(table).Select(column).Where("id = ?", subject.SubjectID).Scan(&handle).Error
	return handle, err
}

// FindSubjects reads a typed list of usernames, or of team slugs. A repeat counts once.
func (s *Store) FindSubjects(ctx context.Context, field string, kind SubjectType, list string) ([]Subject, error) {
	names := strings.FieldsFunc(list, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",;，；、", r) })
	if len(names) == 0 {
		return nil, fault.Invalid(field, "This is required.")
	}
	if len(names) > MaxSubjects {
		return nil, fault.Invalid(field, "Name at most %d at a time.", MaxSubjects)
	}
	var subjects []Subject
	seen := map[Subject]bool{}
	for _, name := range names {
		subject, err := s.FindSubject(ctx, field, kind, name)
		if err != nil {
			return nil, err
		}
		if !seen[subject] {
			seen[subject], subjects = true, append(subjects, subject)
		}
	}
	return subjects, nil
}

// FindSubject finds a user by name, or a team by slug.
func (s *Store) FindSubject(ctx context.Context, field string, kind SubjectType, name string) (Subject, error) {
	if err := check.Name(field, &name, maxNameLength); err != nil {
		return Subject{}, err
	}
	if kind == SubjectTeam {
		found, err := team.BySlug(s.db.Read(ctx), name)
		if fault.Is(err, fault.CodeNotFound) {
			err = fault.Invalid(field, "No team has the slug %q.", name)
		}
		return OfTeam(found.ID), err
	}
	user, err := account.Named(s.db.Read(ctx), name)
	if fault.Is(err, fault.CodeNotFound) {
		err = fault.Invalid(field, "No user is called %q.", name)
	}
	return OfUser(user.ID), err
}
