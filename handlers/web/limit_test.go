package web_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stile-console/stile/handlers/web"
)

const mebibyte = 1 << 20

func limitedRoutes(app *web.App) {
	readForm := func(c *web.Context) error {
		if err := c.Form().Err(); err != nil {
			return err
		}
		return greet(c)
	}
	readJSON := func(c *web.Context) error {
		if err := c.ReadJSON(&struct{}{}); err != nil {
			return err
		}
		return greet(c)
	}
	pages := app.Table.Core(web.PublicPage, web.AlwaysOpen)
	pages.Post("/form", readForm)
	// Routes for uploads leave half a mebibyte for the rest of the form.
	pages.Post("/upload", readForm).Limit(2*mebibyte + mebibyte/2)
	pages.Post("/unread", greet)
	app.Table.Core(web.PublicAPI, web.AlwaysOpen).Post("/json", readJSON)
}

func formOfSize(size int) string { return "a=" + strings.Repeat("x", size-2) }

func jsonOfSize(size int) string { return "{}" + strings.Repeat(" ", size-2) }

var asMultipart = headers{"Content-Type": "multipart/form-data; boundary=edge"}

// filePart is one file of a multipart form. The form ends with lastPart.
func filePart(filename, content string) string {
	const format = "--edge\r\nContent-Disposition: form-data; name=\"file\"; filename=%q\r\n\r\n%s\r\n"
	return fmt.Sprintf(format, filename, content)
}

const lastPart = "--edge--\r\n"

func uploadOfSize(size int) string {
	return filePart("notes.txt", strings.Repeat("x", size)) + lastPart
}

func TestBodyLimitHoldsWithOrWithoutALength(t *testing.T) {
	t.Parallel()
	oneMiB, twoMiB := texts{"The limit is 1\u00a0MiB."}, texts{"The limit is 2\u00a0MiB."}
	tooLarge := texts{`"code":"too_large"`}
	run(t, []scenario{
		{name: "form at the limit", ask: "POST /form", body: formOfSize(mebibyte), status: 200},
		{name: "form past it", ask: "POST /form", body: formOfSize(mebibyte + 1), status: 413, has: oneMiB},
		{name: "form past it through htmx", htmx: true, ask: "POST /form", body: formOfSize(mebibyte + 1),
			status: 413, has: oneMiB, lacks: texts{"<html"}},
		{name: "chunked form at the limit", ask: "POST /form", body: formOfSize(mebibyte), chunked: true, status: 200},
		{name: "chunked form past it", ask: "POST /form", body: formOfSize(mebibyte + 1), chunked: true,
			status: 413, has: oneMiB},

		{name: "JSON at the limit", ask: "POST /json", body: jsonOfSize(mebibyte), status: 200},
		{name: "JSON past it", ask: "POST /json", body: jsonOfSize(mebibyte + 1), status: 413, has: tooLarge},
		{name: "chunked JSON past it", ask: "POST /json", body: jsonOfSize(mebibyte + 1), chunked: true,
			status: 413, has: tooLarge},

		{name: "upload within the route's own limit", ask: "POST /upload", send: asMultipart,
			body: uploadOfSize(2 * mebibyte), status: 200},
		{name: "upload past it is told the round figure", ask: "POST /upload", send: asMultipart,
			body: uploadOfSize(3 * mebibyte), status: 413, has: twoMiB},
		{name: "chunked upload past it", ask: "POST /upload", send: asMultipart,
			body: uploadOfSize(3 * mebibyte), chunked: true, status: 413, has: twoMiB},

		{name: "a handler that reads nothing", ask: "POST /unread", body: formOfSize(mebibyte + 1), status: 413},
		{name: "an unknown path has no limit", ask: "POST /nowhere", body: formOfSize(mebibyte + 1), status: 404},
	}, limitedRoutes)
}

func TestPathIDsMustBePositiveNumbers(t *testing.T) {
	t.Parallel()
	routes := func(app *web.App) {
		group := app.Table.Core(web.PublicAPI, web.AlwaysOpen)
		group.Get("/teams-of/:id/member/:user_id", func(c *web.Context) error {
			return c.Reply(http.StatusOK, []int64{c.ID("id"), c.ID("user_id")})
		})
		group.Get("/by-uuid/:uuid", greet)
	}
	run(t, []scenario{
		{name: "both good", ask: "GET /teams-of/1/member/27", status: 200, has: texts{"[1,27]"}},
		{name: "the largest that JavaScript holds", ask: "GET /teams-of/9007199254740991/member/1",
			status: 200, has: texts{"[9007199254740991,1]"}},
		{name: "one more", ask: "GET /teams-of/9007199254740992/member/1", status: 404, has: nothing},
		{name: "past 64 bits", ask: "GET /teams-of/99999999999999999999/member/1", status: 404, has: nothing},
		{name: "zero", ask: "GET /teams-of/0/member/1", status: 404, has: nothing},
		{name: "negative", ask: "GET /teams-of/-1/member/1", status: 404, has: nothing},
		{name: "a word", ask: "GET /teams-of/otter/member/1", status: 404, has: nothing, lacks: texts{"otter"}},
		{name: "a number and more", ask: "GET /teams-of/1x/member/1", status: 404, has: nothing},
		{name: "a fraction", ask: "GET /teams-of/1.5/member/1", status: 404, has: nothing},
		{name: "hexadecimal", ask: "GET /teams-of/0x10/member/1", status: 404, has: nothing},
		{name: "the second id", ask: "GET /teams-of/1/member/0", status: 404, has: nothing},
		{name: "a name that only ends in id", ask: "GET /by-uuid/otter", status: 200},
	}, routes)
}
