package usage

import (
	"slices"
	"strconv"
	"strings"

	"github.com/stile-console/stile/models/db"
)

// rowsPerStatement is small because the SQLite driver takes quadratic time to bind a statement's values.
const rowsPerStatement = 64

// values builds the rows of an INSERT. Numbers go in the text, which both engines read faster than they bind. Text is always bound.
type values struct {
	sql  []byte
	args []any
}

func (v *values) numbers(numbers ...int64) {
	for _, number := range numbers {
		v.sql = append(strconv.AppendInt(v.sql, number, 10), ',')
	}
}

func (v *values) texts(texts ...string) {
	for _, text := range texts {
		v.sql, v.args = append(v.sql, "?,"...), append(v.args, text)
	}
}

func flag(set bool) int64 {
	if set {
		return 1
	}
	return 0
}

func idList(ids []int64) string {
	var list values
	list.numbers(ids...)
	return "(" + strings.TrimSuffix(string(list.sql), ",") + ")"
}

// table describes a write of many rows. Where a row's key is taken, some columns are replaced and some added to.
type table struct {
	name, columns       string
	replaced, increased string
}

func (t table) onConflict(engine db.Engine) string {
	clause, before, after := " ON CONFLICT DO UPDATE SET ", "excluded.", ""
	if engine == db.MySQL {
		clause, before, after = " ON DUPLICATE KEY UPDATE ", "VALUES(", ")"
	}
	var sets []string
	for column := range strings.FieldsFuncSeq(t.replaced, isComma) {
		sets = append(sets, column+"="+before+column+after)
	}
	for column := range strings.FieldsFuncSeq(t.increased, isComma) {
		sets = append(sets, column+"="+column+"+"+before+column+after)
	}
	if len(sets) == 0 {
		return ""
	}
	return clause + strings.Join(sets, ",")
}

func isComma(r rune) bool { return r == ',' }

// write stores rows with as few statements as it can.
func write[T any](s *session, t table, rows []T, fill func(v *values, row T)) error {
	for chunk := range slices.Chunk(rows, rowsPerStatement) {
		v := values{sql: append(make([]byte, 0, 512+128*len(chunk)), "INSERT INTO "+t.name+" ("+t.columns+") VALUES "...)}
		for _, row := range chunk {
			v.sql = append(v.sql, '(')
			fill(&v, row)
			v.sql = append(v.sql[:len(v.sql)-1], "),"...)
		}
		if err := s.exec(string(v.sql[:len(v.sql)-1])+t.onConflict(s.engine), v.args...); err != nil {
			return err
		}
	}
	return nil
}
