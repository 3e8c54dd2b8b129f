package web

import (
	"bytes"
	"cmp"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/a-h/templ"
	"github.com/klauspost/compress/gzip"

	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/views/ui"
)

// Below this size compression saves less than a packet.
const minCompressedBytes = 1400

// Show answers with a whole page, or with a fragment to htmx.
func (c *Context) Show(component templ.Component) error {
	return c.ShowStatus(http.StatusOK, component)
}

// ShowStatus is Show with another status. htmx swaps a 409 and a 422 too.
func (c *Context) ShowStatus(status int, component templ.Component) error {
	visit := c.VisitFor(c.User, c.Features)
	if !c.IsHTMX() {
		visit.Toast = c.takeCookie(toastCookie)
	}
	return c.render(status, visit, component)
}

// Fragment answers a post with a part of a page, such as ui.Reveal. Without htmx it is set in a page with the title.
func (c *Context) Fragment(title phrase.Text, component templ.Component) error {
	if c.IsHTMX() {
		return c.Show(component)
	}
	return c.Show(ui.Framed(title, component))
}

// Done answers an action that worked: the browser goes to the path and shows the text as a toast.
func (c *Context) Done(path string, text phrase.Text, args ...any) error {
	c.setCookie(toastCookie, url.QueryEscape(c.T(text, args...)), toastSeconds)
	return c.Go(path)
}

// Back is Done to the page that the action came from, with its filters, or else to the fallback.
func (c *Context) Back(fallback string, text phrase.Text, args ...any) error {
	return c.Done(cmp.Or(localPath(c.Request().Referer()), fallback), text, args...)
}

// Go sends the browser to another page.
func (c *Context) Go(link string) error {
	if c.IsHTMX() {
		c.Response().Header().Set("HX-Redirect", link)
		return c.NoContent(http.StatusNoContent)
	}
	return c.Redirect(http.StatusSeeOther, link)
}

// VisitFor describes this request as a user with those features would see it.
func (c *Context) VisitFor(user account.User, features feature.Features) *ui.Visit {
	scratch := c.echo.NewContext(nil, nil)
	visit := &ui.Visit{
		User: user, Features: features, Language: c.language(), Zone: c.ReaderZone(), Now: c.DB.Now(), SiteName: c.Site.Get(c.Ctx).Name,
		BaseURL: c.BaseURL(), Path: c.Request().URL.Path, Query: c.QueryParams(),
		Reach: func(method, path string) ui.Reach {
			if route := c.find(scratch, method, path); route != nil {
				return route.Reach(features, user.ID != 0)
			}
			return ui.Closed
		},
		Waiting: func(path string) int64 {
			route := c.find(scratch, http.MethodGet, path)
			if route == nil || route.waiting == nil || user.ID != c.User.ID {
				return 0
			}
			count, _ := route.waiting(c) // A count that cannot be read is not worth failing the page for.
			return count
		},
	}
	if cookie, err := c.Cookie(themeCookie); err == nil && (cookie.Value == "light" || cookie.Value == "dark") {
		visit.Theme = cookie.Value
	}
	return visit
}

// HTML renders a component to text, for a stream of fragments.
func (c *Context) HTML(component templ.Component) (string, error) {
	var page strings.Builder
	err := component.Render(ui.WithVisit(c.Ctx, c.VisitFor(c.User, c.Features)), &page)
	return page.String(), err
}

func (c *Context) render(status int, visit *ui.Visit, component templ.Component) error {
	var page bytes.Buffer
	if err := component.Render(ui.WithVisit(c.Ctx, visit), &page); err != nil {
		return err
	}
	c.Response().Header().Add("Vary", "HX-Request")
	return c.Send(status, "text/html; charset=utf-8", page.Bytes())
}

// AcceptsGzip reports whether the reply may be compressed.
func (c *Context) AcceptsGzip() bool {
	return strings.Contains(c.Request().Header.Get("Accept-Encoding"), "gzip")
}

// Send answers with a whole body, compressed where that pays.
func (c *Context) Send(status int, contentType string, body []byte) error {
	header := c.Response().Header()
	if len(body) >= minCompressedBytes && header.Get("Content-Encoding") == "" {
		header.Add("Vary", "Accept-Encoding")
		if c.AcceptsGzip() {
			var packed bytes.Buffer
			writer, _ := gzip.NewWriterLevel(&packed, gzip.StatelessCompression) // The level is valid, and a buffer takes every write.
			_, _ = writer.Write(body)
			_ = writer.Close()
			body = packed.Bytes()
			header.Set("Content-Encoding", "gzip")
		}
	}
	header.Set("Content-Length", strconv.Itoa(len(body)))
	c.SendWithin(sendTimeout)
	return c.Blob(status, contentType, body)
}
