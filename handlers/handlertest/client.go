package handlertest

import (
	"bytes"
	"encoding/json"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/models/account"
)

// Client is one caller. It keeps cookies and follows no redirect.
type Client struct {
	User   account.User
	Header http.Header

	server  *Server
	cookies map[string]*http.Cookie
}

// Reply is what the server answered.
type Reply struct {
	Status int
	Header http.Header
	Body   string

	server *Server
}

// With gives the same caller with one more header.
func (c *Client) With(name, value string) *Client {
	other := *c
	other.Header = c.Header.Clone()
	other.Header.Set(name, value)
	return &other
}

// HX gives the same caller, asking through htmx.
func (c *Client) HX() *Client { return c.With("HX-Request", "true") }

// Get asks for a path.
func (c *Client) Get(path string) *Reply { return c.Do(http.MethodGet, path, "", nil) }

// Post posts a form, given as names and values in turn.
func (c *Client) Post(path string, pairs ...string) *Reply {
	form := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		form.Add(pairs[i], pairs[i+1])
	}
	return c.Do(http.MethodPost, path, "application/x-www-form-urlencoded", strings.NewReader(form.Encode()))
}

// Upload posts a form with one file.
func (c *Client) Upload(path, field, filename string, data []byte, pairs ...string) *Reply {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for i := 0; i < len(pairs); i += 2 {
		require.NoError(c.server.t, form.WriteField(pairs[i], pairs[i+1]))
	}
	file, err := form.CreateFormFile(field, filename)
	require.NoError(c.server.t, err)
	_, err = file.Write(data)
	require.NoError(c.server.t, err)
	require.NoError(c.server.t, form.Close())
	return c.Do(http.MethodPost, path, form.FormDataContentType(), &body)
}

// JSON sends a body: a string as it is, and anything else encoded.
func (c *Client) JSON(method, path string, body any) *Reply {
	text, isText := body.(string)
	if !isText && body != nil {
		encoded, err := json.Marshal(body)
		require.NoError(c.server.t, err)
		text = string(encoded)
	}
	return c.Do(method, path, "application/json", strings.NewReader(text))
}

// Create posts JSON, requires a 201, and gives the new id.
func (c *Client) Create(path string, body any) int64 {
	c.server.t.Helper()
	return c.JSON(http.MethodPost, path, body).Is(http.StatusCreated).JSON("id").Int()
}

// Do sends any request. A reply of a documented API is held to the OpenAPI description.
func (c *Client) Do(method, path, contentType string, body io.Reader) *Reply {
	request := httptest.NewRequestWithContext(c.server.t.Context(), method, path, body)
	request.Header = c.Header.Clone()
	if contentType != "" {
		request.Header.Set("Content-Type", contentType)
	}
	for _, cookie := range c.cookies {
		request.AddCookie(cookie)
	}
	recorder := httptest.NewRecorder()
	c.server.App.ServeHTTP(recorder, request)
	c.keepCookies(recorder.Header())
	reply := &Reply{Status: recorder.Code, Header: recorder.Header(), Body: recorder.Body.String(), server: c.server}
	require.NoError(c.server.t, checkAgainstSpec(request, reply), "%s %s answered %d: %s", method, path, reply.Status, reply.Body)
	return reply
}

func (c *Client) keepCookies(header http.Header) {
	for _, cookie := range (&http.Response{Header: header}).Cookies() {
		c.cookies[cookie.Name] = cookie
		if cookie.MaxAge < 0 {
			delete(c.cookies, cookie.Name)
		}
	}
}

// Is requires a status.
func (r *Reply) Is(status int) *Reply {
	r.server.t.Helper()
	if r.Status != status {
		require.FailNow(r.server.t, "wrong status", "want %d, got %d: %s", status, r.Status, r.Text("main, .fault"))
	}
	return r
}

// Done requires the redirect that follows an action that worked, and gives its target.
func (r *Reply) Done() string {
	r.server.t.Helper()
	if target := r.Header.Get("HX-Redirect"); target != "" {
		r.Is(http.StatusNoContent)
		return target
	}
	return r.Is(http.StatusSeeOther).Header.Get("Location")
}

// JSON reads a gjson path of the body.
func (r *Reply) JSON(path string) gjson.Result { return gjson.Get(r.Body, path) }

// Find selects from the parsed HTML.
func (r *Reply) Find(selector string) *goquery.Selection {
	document, err := goquery.NewDocumentFromReader(strings.NewReader(r.Body))
	require.NoError(r.server.t, err)
	return document.Find(selector)
}

// Text gives the text of what a selector finds, with its white space settled. A body that is not HTML is given whole.
func (r *Reply) Text(selector string) string {
	if !strings.HasPrefix(r.Header.Get("Content-Type"), "text/html") {
		return r.Body
	}
	return strings.Join(strings.Fields(strings.Join(r.Find(selector).Map(func(_ int, s *goquery.Selection) string { return s.Text() }), " ")), " ")
}

// FaultField names the field that a failure points at, in a reply to htmx or in JSON.
func (r *Reply) FaultField() string {
	return r.Find("[data-fault]").AttrOr("data-fault", r.JSON("error.details.field").String())
}
