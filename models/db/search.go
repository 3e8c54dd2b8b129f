package db

import (
	"database/sql/driver"
	"fmt"
	"strings"

	sqlitedriver "github.com/glebarez/go-sqlite"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/stile-console/stile/internal/caseless"
	"github.com/stile-console/stile/internal/check"
)

const (
	// maxSearchLength keeps a pattern within what both engines compile.
	maxSearchLength  = 500
	containsFunction = "contains_caseless"
)

// Search keeps the rows where one of the columns contains the text, in any case or width. Empty text keeps all.
func Search(query *gorm.DB, text string, columns ...string) *gorm.DB {
	// SQLite would end the pattern at a NUL.
	text = strings.ReplaceAll(strings.ToValidUTF8(text, ""), "\x00", "")
	text = check.Clip(strings.TrimSpace(text), maxSearchLength)
	if text == "" {
		return query
	}
	contains := containsInSQLite
	if Engine(query.Name()) == MySQL {
		contains = containsInMySQL
	}
	matches := make([]clause.Expression, len(columns))
	for i, column := range columns {
		matches[i] = contains(column, text)
	}
	return query.Where(clause.And(clause.Or(matches...)))
}

// containsInMySQL spells out each character's variants, since LOWER knows fewer of them than Go does.
func containsInMySQL(column, text string) clause.Expression {
	var pattern strings.Builder
	for _, char := range text {
		pattern.WriteByte('[')
		for _, variant := range caseless.Variants(char) {
			fmt.Fprintf(&pattern, `\x{%x}`, variant)
		}
		pattern.WriteByte(']')
	}
	return gorm.Expr(column+" REGEXP ?", pattern.String())
}

var likeEscaper = strings.NewReplacer("!", "!!", "%", "!%", "_", "!_")

// containsInSQLite leaves values that are all ASCII to LIKE, which knows their case and costs no call into Go.
func containsInSQLite(column, text string) clause.Expression {
	const match = "CASE WHEN length(%[1]s) = octet_length(%[1]s) THEN %[1]s LIKE ? ESCAPE '!' ELSE %[2]s(%[1]s, ?) END"
	folded := caseless.Fold(text)
	return gorm.Expr(fmt.Sprintf(match, column, containsFunction), "%"+likeEscaper.Replace(folded)+"%", folded)
}

// The driver gives a function to every connection that is opened later, whoever opens it.
func init() {
	sqlitedriver.MustRegisterDeterministicScalarFunction(containsFunction, 2, containsCaseless)
}

func containsCaseless(_ *sqlitedriver.FunctionContext, arguments []driver.Value) (driver.Value, error) {
	// NULL counts as empty.
	value, _ := arguments[0].(string)
	text, _ := arguments[1].(string)
	return caseless.Contains(value, text), nil
}
