package web_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/handlers/web"
)

// readers tell as text what each of Input's readers makes of the field v.
var readers = map[string]func(in *web.Input) string{
	"Text":            func(in *web.Input) string { return in.Text("v") },
	"Given":           func(in *web.Input) string { return orNil(in.Given("v")) },
	"Bool":            func(in *web.Input) string { return fmt.Sprint(in.Bool("v")) },
	"Values":          func(in *web.Input) string { return listed(in.Values("v")) },
	"List":            func(in *web.Input) string { return listed(in.List("v")) },
	"Int":             func(in *web.Input) string { return fmt.Sprint(in.Int("v")) },
	"OptionalInt":     func(in *web.Input) string { return orNil(in.OptionalInt("v")) },
	"IDs":             func(in *web.Input) string { return listed(in.IDs("v")) },
	"Dollars":         func(in *web.Input) string { return fmt.Sprint(int64(in.Dollars("v"))) },
	"OptionalDollars": func(in *web.Input) string { return orNil((*int64)(in.OptionalDollars("v"))) },
	"Time":            func(in *web.Input) string { return orNil(in.Time("v")) },
	"DayEnd":          func(in *web.Input) string { return orNil(in.DayEnd("v")) },
	"Paging":          func(in *web.Input) string { return fmt.Sprintf("%+v", in.Paging()) },
	"Uploads":         func(in *web.Input) string { return fmt.Sprintf("%s", in.Uploads("file")) },
}

func orNil[T any](value *T) string {
	if value == nil {
		return "nil"
	}
	return fmt.Sprint(*value)
}

func listed[T any](values []T) string {
	if values == nil {
		return "nil"
	}
	return fmt.Sprint(len(values), values)
}

func readerRoutes(app *web.App) {
	answer := func(c *web.Context, in *web.Input) error {
		text := readers[c.Param("reader")](in)
		if err := in.Err(); err != nil {
			return err
		}
		return c.Reply(http.StatusOK, map[string]string{"read": text})
	}
	group := app.Table.Core(web.AdminAPI, web.AlwaysOpen)
	group.Get("/read/:reader", func(c *web.Context) error { return answer(c, c.Query()) })
	group.Post("/read/:reader", func(c *web.Context) error { return answer(c, c.Form()) })
}

func TestInputReadsFormsAndQueriesAlike(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", readerRoutes)
	s.Root().Post("/account", "time_zone", "Europe/Berlin").Done()
	for _, row := range []struct{ reader, sent, want, refusal string }{
		{reader: "Text", sent: "v=+as+typed+", want: " as typed "},
		{reader: "Given", sent: "v=", want: ""},
		{reader: "Given", sent: "other=1", want: "nil"},
		{reader: "Bool", sent: "v=on", want: "true"},
		{reader: "Bool", sent: "v=1", want: "true"},
		{reader: "Bool", sent: "v=true", want: "true"},
		{reader: "Bool", sent: "v=+YES+", want: "true"},
		{reader: "Bool", sent: "v=false", want: "false"},
		{reader: "Bool", sent: "other=on", want: "false"},
		{reader: "Values", sent: "v=b&v=a", want: "2 [b a]"},
		{reader: "Values", sent: "other=1", want: "0 []"},
		{reader: "List", sent: "v=a,b%3Bc%0D%0Ad，e；f、g,,", want: "7 [a b c d e f g]"},
		{reader: "List", sent: "v=+", want: "0 []"},

		{reader: "Int", sent: "v=+-12+", want: "-12"},
		{reader: "Int", sent: "v=", want: "0"},
		{reader: "Int", sent: "v=1,234,567", want: "1234567"},
		{reader: "Int", sent: "v=10+000", want: "10000"},
		{reader: "Int", sent: "v=１２", want: "12"},
		{reader: "Int", sent: "v=1,5", refusal: `v: "1,5" is not a whole number.`},
		{reader: "Int", sent: "v=0,500", refusal: "not a whole number"},
		{reader: "Int", sent: "v=1.000", refusal: "not a whole number"},
		{reader: "Int", sent: "v=9223372036854775808", refusal: "not a whole number"},
		{reader: "OptionalInt", sent: "v=0", want: "0"},
		{reader: "OptionalInt", sent: "v=+", want: "nil"},
		{reader: "IDs", sent: "v=3&v=1", want: "2 [3 1]"},
		{reader: "IDs", sent: "other=1", want: "0 []"},
		{reader: "IDs", sent: "v=first&v=2&v=third", refusal: `v: "first" is not`},

		{reader: "Dollars", sent: "v=$12.50", want: "12500000"},
		{reader: "Dollars", sent: "v=", want: "0"},
		{reader: "Dollars", sent: "v=lots", refusal: `v: "lots" is not an amount.`},
		{reader: "OptionalDollars", sent: "v=0", want: "0"},
		{reader: "OptionalDollars", sent: "v=", want: "nil"},

		{reader: "Time", sent: "v=2027-01-15T18:00", want: "2027-01-15 17:00:00 +0000 UTC"},
		{reader: "Time", sent: "v=2027-01-15T18:00Z", want: "2027-01-15 18:00:00 +0000 UTC"},
		{reader: "Time", sent: "v=", want: "nil"},
		{reader: "Time", sent: "v=soon", refusal: `v: "soon" is not a date.`},
		{reader: "DayEnd", sent: "v=2027-01-15", want: "2027-01-15 23:00:00 +0000 UTC"},
		// This day has 23 hours in Berlin.
		{reader: "DayEnd", sent: "v=2027-03-28", want: "2027-03-28 22:00:00 +0000 UTC"},
		{reader: "DayEnd", sent: "v=", want: "nil"},

		{reader: "Paging", sent: "limit=5&before_id=9", want: "{Limit:5 BeforeID:9}"},
		{reader: "Paging", sent: "other=1", want: "{Limit:0 BeforeID:0}"},
		{reader: "Paging", sent: "limit=5000", want: "{Limit:200 BeforeID:0}"},
		{reader: "Paging", sent: "limit=0", refusal: "limit: Enter a positive number."},
		{reader: "Paging", sent: "before_id=-1", refusal: "before_id: Enter a positive number."},
	} {
		query := s.request(scenario{who: root, ask: "GET /read/" + row.reader + "?" + row.sent})
		form := s.request(scenario{who: root, ask: "POST /read/" + row.reader, body: row.sent})
		t.Run(row.reader+" "+row.sent, func(t *testing.T) {
			assert.Equal(t, query.Body, form.Body)
			if row.refusal != "" {
				assert.Equal(t, http.StatusBadRequest, form.Status)
				assert.Contains(t, form.JSON("error.message").String(), row.refusal)
				return
			}
			assert.Equal(t, http.StatusOK, form.Status)
			assert.Equal(t, row.want, form.JSON("read").String())
		})
	}
}

func TestFormReadsOnlyAWholeBody(t *testing.T) {
	t.Parallel()
	const fieldPart = "--edge\r\nContent-Disposition: form-data; name=\"v\"\r\n\r\notter\r\n"
	unreadable, long := texts{"The form could not be read."}, strings.Repeat("x", 500)
	run(t, []scenario{
		{name: "the query is no part of a form", who: root, ask: "POST /read/Given?v=1",
			status: 200, has: texts{`"nil"`}},
		{name: "the body is no part of a query", who: root, ask: "GET /read/Given", body: "v=1",
			status: 200, has: texts{`"nil"`}},
		{name: "broken escape", who: root, ask: "POST /read/Text", body: "v=%zz", status: 400, has: unreadable},
		{name: "long value is clipped", who: root, ask: "POST /read/Int", body: "v=" + long,
			status: 400, lacks: texts{long[:100]}},
		{name: "multipart field", who: root, ask: "POST /read/Text", send: asMultipart, body: fieldPart + lastPart,
			status: 200, has: texts{`"otter"`}},
		{name: "multipart cut short", who: root, ask: "POST /read/Text", send: asMultipart, body: fieldPart,
			status: 400, has: unreadable},
		{name: "files, without their folders", who: root, ask: "POST /read/Uploads", send: asMultipart,
			body:   filePart("a.txt", "one") + filePart("notes/b.txt", "two") + lastPart,
			status: 200, has: texts{"[{a.txt one} {b.txt two}]"}},
		{name: "no file chosen", who: root, ask: "POST /read/Uploads", send: asMultipart,
			body: filePart("", "") + lastPart, status: 200, has: texts{`"[]"`}},
		{name: "files from a plain form", who: root, ask: "POST /read/Uploads", body: "file=a.txt",
			status: 200, has: texts{`"[]"`}},
	}, readerRoutes)
}
