package web

import (
	"encoding/csv"
	"mime"
	"net/http"
	"regexp"
	"strings"

	"github.com/stile-console/stile/models/db"
)

var plainNumber = regexp.MustCompile(`^-?\d+(\.\d+)?$`)

// Attach makes the reply a download.
func (c *Context) Attach(filename string) {
	c.Response().Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": filename}))
}

// Export streams a whole list as CSV that opens safely in a spreadsheet. It reads a page at a time, so it holds no connection while the client is slow.
func Export[T any](c *Context, filename string, headings []string, list func(db.Paging) (db.Page[T], error), cells func(T) []string) error {
	paging := db.Paging{Limit: db.MaxPageSize}
	page, err := list(paging)
	if err != nil {
		return err
	}
	c.Attach(filename)
	// The byte order mark makes Excel read UTF-8.
	if err := c.Blob(http.StatusOK, "text/csv; charset=utf-8", []byte("\ufeff")); err != nil {
		return err
	}
	writer := csv.NewWriter(c.Response())
	writer.UseCRLF = true
	for rows := [][]string{headings}; ; rows = nil {
		for _, item := range page.Items {
			rows = append(rows, inertCells(cells(item)))
		}
		c.SendWithin(sendTimeout)
		if err := writer.WriteAll(rows); err != nil || page.NextBeforeID == nil {
			return err
		}
		paging.BeforeID = *page.NextBeforeID
		if page, err = list(paging); err != nil {
			return err
		}
	}
}

// inertCells puts an apostrophe before whatever a spreadsheet would run as a formula.
func inertCells(cells []string) []string {
	for i, cell := range cells {
		if trimmed := strings.TrimLeft(cell, " \t\r\n"); strings.IndexAny(trimmed, "=+-@＝＋－＠") == 0 && !plainNumber.MatchString(cell) {
			cells[i] = "'" + cell
		}
	}
	return cells
}
