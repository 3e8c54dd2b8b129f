package access

import (
	"strings"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
)

// reference is where the name of something that a row points at is found.
type reference struct {
	// condition ends in the row's column that holds the id.
	condition, table, column string
}

var (
	subjectNames = []reference{
		{"subject_type = 'user' AND subject_id", "users", "username"},
		{"subject_type = 'user_group' AND subject_id", "teams", "name"},
	}

	entitlementNames = append([]reference{
		{"source_type = 'promotion' AND source_id", "promotions", "name"},
		{"source_type IN ('subscription', 'trial') AND source_id", "subscriptions", "plan_name"},
		{"resource_type = 'node' AND resource_id", "nodes", "name"},
		{"resource_type = 'forward_agent' AND resource_id", "forward_agents", "name"},
	}, subjectNames...)
)

// search keeps the rows with a text in one of their columns or in a name that they point at.
// Each table of names is searched once, not once for each row.
func search(query *gorm.DB, text string, references []reference, columns ...string) *gorm.DB {
	if strings.TrimSpace(text) == "" {
		return query
	}
	fresh := subquery(query)
	matches := fresh.Where("1 = 0")
	for _, to := range references {
		matches = matches.Or(to.condition+" IN (?)", db.Search(fresh.Table(to.table).Select("id"), text, to.column))
	}
	for _, column := range columns {
		// Most of these are empty, which is quicker to see than that they do not match.
		matches = matches.Or(db.Search(fresh.Where(column+" <> ''"), text, column))
	}
	return query.Where(matches)
}

// SearchSubjects keeps the rows with a text in their subject's name or in one of their columns.
func SearchSubjects(query *gorm.DB, text string, columns ...string) *gorm.DB {
	return search(query, text, subjectNames, columns...)
}
