package table

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/stile-console/stile/internal/fault"
)

var (
	// excelText is how exports keep Excel from turning text into a number: ="007".
	excelText = regexp.MustCompile(`^="([^"]*)"$`)
	// spaceAfterQuote would otherwise make a well-quoted cell look broken.
	spaceAfterQuote = regexp.MustCompile(`(?m)" +([,;|\t]|$)`)
)

// readText takes the separator under which the most known columns appear.
func readText(data []byte, columns []Column) (grid, error) {
	text, guessed, err := Decode(data)
	if err != nil {
		return grid{}, err
	}
	best, bestKnown := ',', -1
	for _, separator := range ",;\t|" {
		top, _ := parse(text, separator, true, headerSearchRows) // A wrong separator may well fail.
		if _, known := top.header(columns); known > bestKnown {
			best, bestKnown = separator, known
		}
	}
	found, err := parse(text, best, false, 0)
	if errors.Is(err, csv.ErrQuote) {
		found, err = parse(spaceAfterQuote.ReplaceAllString(text, `"$1`), best, false, 0)
	}
	// A quote inside an unquoted cell is harmless, while one that is never closed would swallow rows.
	if errors.Is(err, csv.ErrBareQuote) {
		if found, err = parse(text, best, true, 0); err == nil {
			err = found.checkNoneSwallowed()
		}
	}
	if broken, ok := errors.AsType[*csv.ParseError](err); ok {
		return found, unclosedQuote(broken.StartLine)
	}
	found.guessed = guessed
	return found, err
}

func parse(text string, separator rune, lazyQuotes bool, limit int) (grid, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, -1, lazyQuotes, separator != '\t'
	found := grid{semicolons: separator == ';'}
	for limit == 0 || len(found.records) < limit {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return found, err
		}
		for i, cell := range cells {
			if strings.HasPrefix(cell, "=") {
				cells[i] = excelText.ReplaceAllString(cell, "$1")
			}
		}
		line, _ := reader.FieldPos(0)
		if err := found.add(line, cells); err != nil {
			return found, err
		}
	}
	return found, nil
}

func (g grid) checkNoneSwallowed() error {
	for _, one := range g.records {
		if strings.Contains(strings.Join(one.cells, ""), "\n") {
			return unclosedQuote(one.number)
		}
	}
	return nil
}

func unclosedQuote(line int) error {
	return fault.Invalid("", "Row %d has a quotation mark that is not closed, or not doubled.", line)
}
