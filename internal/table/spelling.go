package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/stile-console/stile/internal/fault"
)

var (
	// groupedOrDecimal is a number whose one mark may set off decimals or thousands.
	groupedOrDecimal = regexp.MustCompile(`^\D*[1-9]\d{0,2}([.,])\d{3}\D*$`)
	lastMark         = regexp.MustCompile(`([.,])\d*\D*$`)
	scientific       = regexp.MustCompile(`^-?\d+([.,]\d+)?[eE][-+]?\d+$`)
	accountingMinus  = regexp.MustCompile(`^\((.*)\)$`)
	yearLast         = regexp.MustCompile(`^(\d{1,2})([./-])(\d{1,2})[./-](\d{4}|\d{2})\b(.*)$`)
	blanks           = []string{"-", "—", "n/a", "na", "null", "none", "#n/a"}
)

// eachCell visits the cells of the columns of a kind, and drops those that say there is no value.
func eachCell(rows []Row, columns []Column, kind Kind, visit func(row Row, name, cell string)) {
	for _, row := range rows {
		for _, column := range columns {
			if cell, filled := row.Cells[column.Name]; !filled || column.Kind != kind {
				continue
			} else if slices.Contains(blanks, strings.ToLower(cell)) {
				delete(row.Cells, column.Name)
			} else {
				visit(row, column.Name, cell)
			}
		}
	}
}

// settleNumbers reads 1,250 and 1.250 by the decimal mark that the table's other numbers show. Without one, the first stays for its reader to refuse.
func settleNumbers(rows []Row, columns []Column, from grid) (err error) {
	marks := map[string]bool{}
	eachCell(rows, columns, Number, func(row Row, name, cell string) {
		cell = accountingMinus.ReplaceAllString(cell, "-$1")
		if number, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64); err == nil && (scientific.MatchString(cell) || (from.workbook != nil && !strings.Contains(cell, ","))) {
			// A spreadsheet's numbers are good for 15 digits. The trailing zeros keep them from looking like thousands.
			rounded, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'g', 15, 64), 64)
			if cell = strconv.FormatFloat(rounded, 'f', -1, 64); strings.Contains(cell, ".") {
				cell += "000"
			}
		} else if mark := lastMark.FindStringSubmatch(cell); mark != nil && !groupedOrDecimal.MatchString(cell) && strings.Count(cell, mark[1]) == 1 {
			marks[mark[1]] = true
		}
		row.Cells[name] = cell
	})
	eachCell(rows, columns, Number, func(row Row, name, cell string) {
		match := groupedOrDecimal.FindStringSubmatch(cell)
		switch {
		case match == nil:
		case len(marks) == 1 && marks[match[1]]:
			row.Cells[name] = strings.Replace(cell, match[1], ".", 1)
		case len(marks) == 1:
			row.Cells[name] = strings.Replace(cell, match[1], "", 1)
		case match[1] == "." && (from.semicolons || marks[","]) && err == nil:
			err = fault.Invalid("", "Row %d, %s: %q is ambiguous: the point may mark decimals or thousands.", row.Number, name, cell)
		}
	})
	return err
}

// settleDates spells out spreadsheet and Unix times, and reads 03/04/2027 in the order that the table's other dates show.
func settleDates(rows []Row, columns []Column, book *workbook) {
	var dayFirst, monthFirst bool
	eachCell(rows, columns, Date, func(row Row, name, cell string) {
		if match := yearLast.FindStringSubmatch(cell); match != nil {
			first, _ := strconv.Atoi(match[1])
			second, _ := strconv.Atoi(match[3])
			dayFirst, monthFirst = dayFirst || first > 12, monthFirst || second > 12
		} else if number, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64); err == nil {
			row.Cells[name] = spellTime(cell, number, book)
		}
	})
	eachCell(rows, columns, Date, func(row Row, name, cell string) {
		match := yearLast.FindStringSubmatch(cell)
		if match == nil {
			return
		}
		year := "20"[:4-len(match[4])] + match[4]
		switch {
		case dayFirst == monthFirst:
			row.Cells[name] = match[1] + match[2] + match[3] + match[2] + year + match[5]
		case dayFirst:
			row.Cells[name] = year + "-" + match[3] + "-" + match[1] + match[5]
		default:
			row.Cells[name] = year + "-" + match[1] + "-" + match[3] + match[5]
		}
	})
}

func spellTime(cell string, number float64, book *workbook) string {
	switch {
	case number >= 30_000 && number < 100_000:
		if moment, err := excelize.ExcelDateToTime(number, book != nil && book.from1904); err == nil {
			return moment.Round(time.Second).Format(time.DateTime)
		}
	case number >= 1e9 && number < 1e10:
		return time.Unix(int64(number), 0).UTC().Format(time.RFC3339)
	}
	return cell
}
