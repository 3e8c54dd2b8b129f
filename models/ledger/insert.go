package ledger

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
)

// rowsPerInsert is small because the SQLite driver takes quadratic time to bind values.
const rowsPerInsert = 64

// values builds the rows of an INSERT, with a comma after each value.
// Numbers go in the text, which both engines read faster than they bind. Text is bound, unless it is empty.
type values struct {
	sql  []byte
	args []any
}

func (v *values) add(text string) { v.sql = append(v.sql, text...) }

func (v *values) dropLastComma() { v.sql = v.sql[:len(v.sql)-1] }

func (v *values) numbers(numbers ...int64) {
	for _, number := range numbers {
		v.sql = strconv.AppendInt(v.sql, number, 10)
		v.add(",")
	}
}

func (v *values) texts(texts ...string) {
	for _, text := range texts {
		if text == "" {
			v.add("'',")
			continue
		}
		v.add("?,")
		v.args = append(v.args, text)
	}
}

func (v *values) moneyOrNull(amount *money.Micros) {
	if amount == nil {
		v.add("NULL,")
		return
	}
	v.numbers(int64(*amount))
}

// jsonOrNull binds nothing for what most events lack.
func jsonOrNull[T any](v *values, value T, isNull bool) {
	if isNull {
		v.add("NULL,")
		return
	}
	encoded, _ := json.Marshal(value) // Numbers and text always encode.
	v.texts(string(encoded))
}

func oneIf(set bool) int64 {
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

// insert stores rows with as few commands as it can.
func insert[T any](c *connection, into table, rows []T, fill func(v *values, row T)) error {
	if len(rows) == 0 {
		return nil
	}
	return writeRows(c, "INSERT INTO "+into.name+" ("+into.columns+") VALUES ", into.onConflict(c.engine), rows, fill)
}

// updateByID changes rows on SQLite. Each row's values are its id, and then those of the columns.
func updateByID[T any](c *connection, name, columns string, rows []T, fill func(v *values, row T)) error {
	if len(rows) == 0 {
		return nil
	}
	var sets []string
	for i, column := range strings.Split(columns, ",") {
		sets = append(sets, column+"=column"+strconv.Itoa(i+2))
	}
	return writeRows(c, "UPDATE "+name+" SET "+strings.Join(sets, ",")+" FROM (VALUES ", ") WHERE id=column1", rows, fill)
}

// writeRows runs a command for each chunk of rows, whose values stand between a head and a tail.
func writeRows[T any](c *connection, head, tail string, rows []T, fill func(v *values, row T)) error {
	for chunk := range slices.Chunk(rows, rowsPerInsert) {
		v := values{sql: make([]byte, 0, len(head)+len(tail)+128*len(chunk))}
		v.add(head)
		for _, row := range chunk {
			v.add("(")
			fill(&v, row)
			v.dropLastComma()
			v.add("),")
		}
		v.dropLastComma()
		v.add(tail)
		if err := c.exec(string(v.sql), v.args...); err != nil {
			return err
		}
	}
	return nil
}
