package billing

import (
	"context"
	"strings"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/db"
)

// CodeState narrows a list of codes. Archived ones are listed only when asked for.
type CodeState string

// The states.
const (
	CodeUnused   CodeState = "unused"
	CodeRedeemed CodeState = "redeemed"
	CodeArchived CodeState = "archived"
)

// CodeFilter narrows a list of codes. Empty fields match all.
type CodeFilter struct {
	// Search is a whole code, a batch's whole name, or else part of a batch's name or a username.
	Search string
	State  CodeState
	// FromID leaves out older codes, such as those that an earlier batch of the same name has.
	FromID int64
}

// Codes reads a page of codes.
func (s *Store) Codes(ctx context.Context, filter CodeFilter, paging db.Paging) (db.Page[OpenCode], error) {
	query, err := searchCodes(s.db.Read(ctx), filter.Search)
	if err != nil {
		return db.Page[OpenCode]{}, err
	}
	if filter.State != "" {
		if err := check.OneOf("state", &filter.State, CodeUnused, CodeRedeemed, CodeArchived); err != nil {
			return db.Page[OpenCode]{}, err
		}
		query = query.Where("(redeemed_at IS NULL) = ?", filter.State == CodeUnused)
	}
	query = query.Where("archived = ? AND id >= ?", filter.State == CodeArchived, filter.FromID)
	page, err := db.List(query, paging, func(code Code) int64 { return code.ID })
	if err != nil {
		return db.Page[OpenCode]{}, err
	}
	return s.openCodes(page)
}

// searchCodes prefers a whole match, so that the export of one batch never holds another's codes.
func searchCodes(query *gorm.DB, text string) (*gorm.DB, error) {
	text = strings.ToValidUTF8(strings.TrimSpace(text), "")
	const whole = "(code_hash = ? OR batch = ?)"
	matchesWhole, err := db.Exists[Code](query.Where(whole, hashCode(text), text))
	if err != nil {
		return nil, err
	}
	if matchesWhole {
		return withPlanName(query).Where(whole, hashCode(text), text), nil
	}
	return db.Search(withPlanName(query), text, "batch", "redeemed_by"), nil
}

// Code reads a code.
func (s *Store) Code(ctx context.Context, id int64) (OpenCode, error) {
	code, err := db.ByID[Code](s.db.Read(ctx), id)
	if err != nil {
		return OpenCode{}, err
	}
	return s.openCode(code)
}

func planHasCodes(query *gorm.DB, planID int64) (bool, error) {
	return db.Exists[Code](query.Where("plan_id = ?", planID))
}

func withPlanName(query *gorm.DB) *gorm.DB {
	return query.Select("codes.*, COALESCE((SELECT name FROM plans WHERE plans.id = codes.plan_id), '') AS plan_name")
}
