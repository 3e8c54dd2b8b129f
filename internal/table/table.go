// Package table reads a table as people really save it: CSV, TSV or xlsx, in several encodings, with a title above its header.
package table

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/stile-console/stile/internal/fault"
)

const (
	// MaxRows bounds a table.
	MaxRows = 200_000
	// headerSearchRows is how far down the header may be.
	headerSearchRows = 30
)

// Kind says how a column's cells are settled.
type Kind int

// The kinds.
const (
	Text Kind = iota
	Number
	Date
)

// Column is a column that the caller knows.
type Column struct {
	Name     string
	Kind     Kind
	Required bool
	// Also lists other headings for it.
	Also []string
}

// Row is one row with data.
type Row struct {
	// Number is the row's number in a spreadsheet, or its line in a text file.
	Number int
	Cells  map[string]string
}

// Table is the rows under a header.
type Table struct {
	Rows []Row
	// Ignored lists the headings that name no known column.
	Ignored []string
	// TotalRow is the number of a last row that sums the others and was left out, or 0.
	TotalRow int
	// Guessed names the encoding if it was one that a file does not mark.
	Guessed string
}

// record is a row before the header is known.
type record struct {
	number int
	cells  []string
}

// grid is one reading of the file.
type grid struct {
	records []record
	// semicolons marks a file from a place where the comma is the decimal mark.
	semicolons bool
	guessed    string
	workbook   *workbook
}

// Read finds the header, and gives the cells of the known columns, trimmed and with their spelling settled where the table shows it.
func Read(data []byte, columns []Column) (Table, error) {
	read := readText
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		read = readWorkbook
	} else if bytes.HasPrefix(data, []byte{0xd0, 0xcf, 0x11, 0xe0}) {
		return Table{}, fault.Invalid("", "This is an old or encrypted Excel file. Save it as plain xlsx or CSV.")
	}
	found, err := read(data, columns)
	if err != nil {
		return Table{}, err
	}
	table, err := found.table(columns)
	if err != nil {
		return table, err
	}
	settleDates(table.Rows, columns, found.workbook)
	return table, settleNumbers(table.Rows, columns, found)
}

var (
	headingUnit = regexp.MustCompile(`[(\[（].*`)
	totalLabel  = regexp.MustCompile(`(?i)^((grand )?totals?|sum|合计|总计)[:：]?\t[^\pL]*$`)
)

// columnOf ignores case, spaces, punctuation and a unit in brackets.
func columnOf(heading string, columns []Column) string {
	squash := func(text string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				return unicode.ToLower(r)
			}
			return -1
		}, norm.NFKC.String(headingUnit.ReplaceAllString(text, "")))
	}
	heading = squash(heading)
	for _, column := range columns {
		if squash(column.Name) == heading || slices.Contains(column.Also, heading) {
			return column.Name
		}
	}
	return ""
}

// header finds the record that names the most known columns, and says how many.
func (g grid) header(columns []Column) (index, known int) {
	for i, candidate := range g.records[:min(len(g.records), headerSearchRows)] {
		names := map[string]bool{}
		for _, cell := range candidate.cells[:min(len(candidate.cells), 500)] {
			names[columnOf(cell, columns)] = true
		}
		if delete(names, ""); len(names) > known {
			index, known = i, len(names)
		}
	}
	return index, known
}

func (g grid) table(columns []Column) (Table, error) {
	table := Table{Guessed: g.guessed}
	index, known := g.header(columns)
	var header record
	if known > 0 {
		header = g.records[index]
	}
	names := make([]string, len(header.cells))
	for i, heading := range header.cells {
		name := columnOf(heading, columns)
		if name != "" && slices.Contains(names, name) {
			return table, fault.Invalid("", "Row %d: two columns are both %s.", header.number, name)
		} else if names[i] = name; name == "" && heading != "" {
			table.Ignored = append(table.Ignored, heading)
		}
	}
	for _, column := range columns {
		if column.Required && !slices.Contains(names, column.Name) {
			return table, fault.Invalid("", "No header row with the column %s was found.", column.Name)
		}
	}
	body := g.records[index+1:]
	if last := len(body) - 1; last > 0 && totalLabel.MatchString(strings.TrimSpace(strings.Join(body[last].cells, "\t"))) {
		body, table.TotalRow = body[:last], body[last].number
	}
	for _, one := range body {
		if g.workbook == nil && strings.Join(one.cells[min(len(one.cells), len(names)):], "") != "" {
			return table, fault.Invalid("", "Row %d has more cells than the header. A value with the separator in it needs quotes.", one.number)
		}
		if !slices.Equal(one.cells, header.cells) {
			table.Rows = append(table.Rows, one.row(names))
		}
	}
	return table, nil
}

func (r record) row(names []string) Row {
	row := Row{Number: r.number, Cells: map[string]string{}}
	for i, cell := range r.cells[:min(len(r.cells), len(names))] {
		if names[i] != "" && cell != "" {
			row.Cells[names[i]] = cell
		}
	}
	return row
}

// add keeps a record unless it is empty.
func (g *grid) add(number int, cells []string) error {
	for i, cell := range cells {
		cells[i] = norm.NFC.String(strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' }))
	}
	if strings.Join(cells, "") == "" {
		return nil
	}
	if len(g.records) > MaxRows {
		return fault.New(fault.CodeTooLarge, "A table may have at most %d rows.", MaxRows)
	}
	g.records = append(g.records, record{number: number, cells: cells})
	return nil
}
