package web_test

import (
	"encoding/csv"
	"errors"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/db"
)

const byteOrderMark = "\ufeff"

// lister reads one page of a list whose items are single cells.
type lister func(paging db.Paging) (db.Page[string], error)

func exporting(list lister) setup {
	return func(app *web.App) {
		app.Table.Core(web.PublicPage, web.AlwaysOpen).Get("/export", func(c *web.Context) error {
			cells := func(item string) []string { return []string{item, "end"} }
			return web.Export(c, "my list.csv", []string{"item", "last"}, list, cells)
		})
	}
}

// countdown lists the numbers from the count down to 1, a page at a time.
func countdown(count int64) lister {
	return func(paging db.Paging) (db.Page[string], error) {
		next := count
		if paging.BeforeID > 0 {
			next = paging.BeforeID - 1
		}
		var page db.Page[string]
		for ; next > 0 && len(page.Items) < paging.Size(); next-- {
			page.Items = append(page.Items, strconv.FormatInt(next, 10))
		}
		if next > 0 {
			page.NextBeforeID = new(next + 1)
		}
		return page, nil
	}
}

func TestExportWritesEveryPageUnderOneHeading(t *testing.T) {
	t.Parallel()
	for _, count := range []int64{0, 1, db.MaxPageSize, 2*db.MaxPageSize + 1} {
		t.Run(strconv.FormatInt(count, 10), func(t *testing.T) {
			want := byteOrderMark + "item,last\r\n"
			for number := count; number > 0; number-- {
				want += strconv.FormatInt(number, 10) + ",end\r\n"
			}
			reply := newSite(t, "", exporting(countdown(count))).Anonymous().Get("/export").Is(http.StatusOK)
			assert.Equal(t, want, reply.Body)
			assert.Equal(t, "text/csv; charset=utf-8", reply.Header.Get("Content-Type"))
			assert.Equal(t, `attachment; filename="my list.csv"`, reply.Header.Get("Content-Disposition"))
		})
	}
}

func TestExportKeepsFormulasFromRunning(t *testing.T) {
	t.Parallel()
	rows := []struct{ cell, want string }{
		{"=1+1", "'=1+1"},
		{"+1", "'+1"},
		{"-1+1", "'-1+1"},
		{"@SUM(A1)", "'@SUM(A1)"},
		{" \t=1+1", "' \t=1+1"},
		{"\n=1+1", "'\n=1+1"},
		{"＝1+1", "'＝1+1"},
		{"＠SUM(A1)", "'＠SUM(A1)"},
		{"-12", "-12"},
		{"-12.50", "-12.50"},
		{"otter@example.com", "otter@example.com"},
		{"", ""},
		{"水獭, \"quoted\"\nand more", "水獭, \"quoted\"\nand more"},
	}
	var page db.Page[string]
	for _, row := range rows {
		page.Items = append(page.Items, row.cell)
	}
	s := newSite(t, "", exporting(func(db.Paging) (db.Page[string], error) { return page, nil }))
	body := s.Anonymous().Get("/export").Is(http.StatusOK).Body
	records, err := csv.NewReader(strings.NewReader(body)).ReadAll()
	require.NoError(t, err)
	require.Len(t, records, 1+len(rows))
	for i, row := range rows {
		assert.Equal(t, []string{row.want, "end"}, records[1+i])
	}
}

func TestExportThatFailsAtOnceIsNoDownload(t *testing.T) {
	t.Parallel()
	failing := func(db.Paging) (db.Page[string], error) { return db.Page[string]{}, errors.New(privateCause) }
	run(t, []scenario{
		{name: "first page", ask: "GET /export", status: 500, has: texts{"<html"},
			lacks: texts{byteOrderMark, privateCause}, headers: headers{"Content-Disposition": absent}},
	}, exporting(failing))
}

func TestExportThatFailsMidwayCutsTheConnection(t *testing.T) {
	t.Parallel()
	// Enough comes first that the reply has left the server's buffer.
	const count = 20 * db.MaxPageSize
	s := newSite(t, "", exporting(func(paging db.Paging) (db.Page[string], error) {
		if paging.BeforeID > 0 && paging.BeforeID < count/2 {
			return db.Page[string]{}, errors.New(privateCause)
		}
		return countdown(count)(paging)
	}))
	response, err := http.Get(s.Listen() + "/export")
	require.NoError(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	assert.Contains(t, string(body), "item,last")
	assert.NotContains(t, string(body), "<html")
}
