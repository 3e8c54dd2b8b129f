package access

import (
	"context"
	"strings"
	"unicode"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/team"
)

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
	names := strings.FieldsFunc(list, isSeparator)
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
			seen[subject] = true
			subjects = append(subjects, subject)
		}
	}
	return subjects, nil
}

func isSeparator(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",;，；、", r) }

// FindSubject finds a user by name, or a team by slug.
func (s *Store) FindSubject(ctx context.Context, field string, kind SubjectType, name string) (Subject, error) {
	if err := check.Name(field, &name, maxNameLength); err != nil {
		return Subject{}, err
	}
	if kind == SubjectTeam {
		found, err := team.BySlug(s.db.Read(ctx), name)
		if fault.Is(err, fault.CodeNotFound) {
			return Subject{}, fault.Invalid(field, "No team has the slug %q.", name)
		}
		return OfTeam(found.ID), err
	}
	user, err := account.Named(s.db.Read(ctx), name)
	if fault.Is(err, fault.CodeNotFound) {
		return Subject{}, fault.Invalid(field, "No user is called %q.", name)
	}
	return OfUser(user.ID), err
}
