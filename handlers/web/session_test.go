package web_test

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/account"
)

func cookieOf(t *testing.T, reply *handlertest.Reply, name string) *http.Cookie {
	t.Helper()
	for _, cookie := range (&http.Response{Header: reply.Header}).Cookies() {
		if cookie.Name == name {
			return cookie
		}
	}
	require.FailNow(t, "the reply sets no cookie named "+name)
	return nil
}

// addLynx adds the one user who has a password, since hashing is slow.
func addLynx(s site) {
	s.Token().Create("/api/admin/users", `{"username":"lynx","password":"correct horse"}`)
}

func signIn(browser *handlertest.Client) *handlertest.Reply {
	return browser.Post("/login", "username", "lynx", "password", "correct horse")
}

func TestCookiesAreSecureExactlyOverHTTPS(t *testing.T) {
	t.Parallel()
	for _, row := range []struct {
		name           string
		setup          setup
		forwardedProto string
		secure         bool
	}{
		{"https public URL", publicURL("https://stile.example"), "", true},
		{"http public URL", publicURL("http://stile.example"), "", false},
		{"https from a trusted proxy", trusting(peerNetwork), "https", true},
		{"https from another peer", trusting("10.0.0.0/8"), "https", false},
	} {
		t.Run(row.name, func(t *testing.T) {
			s := newSite(t, "", row.setup)
			addLynx(s)
			browser := s.Anonymous().With("X-Forwarded-Proto", row.forwardedProto)
			wanted := cookieOf(t, browser.Get("/account"), "stile_return")
			session := cookieOf(t, signIn(browser), "stile_session")
			toast := cookieOf(t, browser.Post("/account"), "stile_toast")
			for _, cookie := range []*http.Cookie{wanted, session, toast} {
				assert.Equal(t, row.secure, cookie.Secure, cookie.Name)
				assert.True(t, cookie.HttpOnly, cookie.Name)
				assert.Equal(t, http.SameSiteLaxMode, cookie.SameSite, cookie.Name)
				assert.Equal(t, "/", cookie.Path, cookie.Name)
			}
			assert.Equal(t, int(account.SessionLifetime.Seconds()), session.MaxAge)
			assert.Negative(t, cookieOf(t, browser.Post("/logout"), "stile_session").MaxAge)
		})
	}
}

func TestSessionCountsOnlyWhileItIsWhole(t *testing.T) {
	t.Parallel()
	for _, row := range []struct {
		name  string
		after time.Duration
		sql   string
		want  string
	}{
		{name: "just before its end", after: account.SessionLifetime - time.Second, want: "hello otter"},
		{name: "at its end", after: account.SessionLifetime, want: "hello stranger"},
		{name: "ended on the server", sql: "DELETE FROM sessions", want: "hello stranger"},
		{name: "still owing its code", sql: "UPDATE sessions SET awaits_code = TRUE", want: "hello stranger"},
	} {
		t.Run(row.name, func(t *testing.T) {
			s := newSite(t, "", guardedRoutes)
			s.Clock.Advance(row.after)
			if row.sql != "" {
				s.Database.Exec(t, row.sql)
			}
			assert.Contains(t, s.client(user).Get("/public-page").Is(http.StatusOK).Body, row.want)
		})
	}
}

func TestSessionCookieMustBeSigned(t *testing.T) {
	t.Parallel()
	s := newSite(t, "", guardedRoutes)
	started, err := s.Accounts.Admit(t.Context(), s.Root().User, account.Client{})
	require.NoError(t, err)
	bareToken := s.Anonymous().With("Cookie", "stile_session="+started.Token)
	assert.Contains(t, bareToken.Get("/public-page").Is(http.StatusOK).Body, "hello stranger")
}

func TestReturnPathIsKeptOnlyForAWholePage(t *testing.T) {
	t.Parallel()
	forgotten := headers{"Set-Cookie": absent}
	run(t, []scenario{
		{name: "page", ask: "GET /usage?model=mini", status: 303, headers: headers{
			"Location":   "/login",
			"Set-Cookie": "stile_return=%2Fusage%3Fmodel%3Dmini; Path=/; Max-Age=600; HttpOnly; SameSite=Lax",
		}},
		{name: "start page", ask: "GET /", status: 303, headers: forgotten},
		{name: "download", ask: "GET /usage/export", status: 303, headers: forgotten},
		{name: "post", ask: "POST /account", status: 303, headers: forgotten},
		{name: "htmx", htmx: true, ask: "GET /usage", status: 401, headers: forgotten},
	})
}

func TestReturnPathIsUsedOnceAndStaysOnTheSite(t *testing.T) {
	t.Parallel()
	s := newSite(t, "")
	addLynx(s)
	for _, row := range []struct{ cookie, want string }{
		{url.QueryEscape("/usage?model=a%26b"), "/usage?model=a%26b"},
		{url.QueryEscape("https://elsewhere.example/usage"), "/usage"},
		{url.QueryEscape(`/\elsewhere.example`), "/%5Celsewhere.example"},
		{"%zz", "/"},
	} {
		reply := signIn(s.Anonymous().With("Cookie", "stile_return="+row.cookie))
		assert.Equal(t, row.want, reply.Done(), row.cookie)
		assert.Negative(t, cookieOf(t, reply, "stile_return").MaxAge, row.cookie)
	}
}
