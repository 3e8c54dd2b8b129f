package handlers_test

import (
	"net/http"
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

func TestSigningInAndOut(t *testing.T) {
	s := handlertest.New(t)
	s.Token().Create("/api/admin/users", `{"username":"otter","password":"correct horse"}`)
	browser := s.Anonymous()
	wrong, unknown := browser.Post("/login", "username", "otter", "password", "x"), browser.Post("/login", "username", "nobody", "password", "x")
	assert.Equal(t, wrong.Is(http.StatusUnauthorized).Text(".fault"), unknown.Is(http.StatusUnauthorized).Text(".fault"))
	assert.Equal(t, "otter", wrong.Find("[name=username]").AttrOr("value", ""))

	assert.Equal(t, "/login", browser.Get("/usage?model=mini").Done())
	signedIn := browser.Post("/login", "username", "Otter", "password", "correct horse")
	assert.Equal(t, "/usage?model=mini", signedIn.Done())
	cookie, err := http.ParseSetCookie(signedIn.Header.Get("Set-Cookie"))
	require.NoError(t, err)
	assert.True(t, cookie.HttpOnly && !cookie.Secure && cookie.SameSite == http.SameSiteLaxMode)

	thief := s.Anonymous().With("Cookie", cookie.Name+"="+cookie.Value)
	thief.Get("/account").Is(http.StatusOK)
	browser.Post("/logout").Done()
	assert.Equal(t, "/login", thief.HX().Get("/account").Is(http.StatusUnauthorized).Header.Get("HX-Redirect"))
	assert.Equal(t, "/login", s.Anonymous().With("Cookie", "stile_session=damaged").Get("/").Done())
	assert.Equal(t, "/", s.Anonymous().With("Cookie", "stile_return=%2F%2Felsewhere.example").Post("/login", "username", "otter", "password", "correct horse").Done())
}

func TestInvitationsAndResetLinksWorkWithoutRegistration(t *testing.T) {
	s := handlertest.New(t)
	tokenIn := func(reply *handlertest.Reply) string {
		_, token, _ := strings.Cut(reply.Is(http.StatusOK).Find("[data-copy]").AttrOr("data-copy", ""), "token=")
		return token
	}
	guest, invitation := s.Anonymous(), tokenIn(s.Root().HX().Post("/admin/users/invitations"))
	guest.Get("/register").Is(http.StatusNotFound)
	guest.Get("/invite?token=" + invitation).Is(http.StatusOK)
	guest.Post("/invite", "token", invitation, "username", "otter", "password", "first password", "role", "root").Done()
	guest.Get("/admin").Is(http.StatusForbidden)

	reset := tokenIn(s.Root().Post("/admin/users/2/reset-link"))
	s.Anonymous().Post("/reset", "token", reset, "password", "second password").Done()
	assert.Equal(t, "/login", guest.Get("/").Done())
	s.Anonymous().Post("/reset", "token", reset, "password", "third password").Is(http.StatusNotFound)
	guest.Post("/login", "username", "otter", "password", "second password").Done()
}

func TestCrossOriginWritesAreRefused(t *testing.T) {
	s := handlertest.New(t)
	for name, value := range map[string]string{"Sec-Fetch-Site": "cross-site", "Origin": "http://elsewhere.example"} {
		foreign := s.Root().With(name, value)
		foreign.Post("/admin/settings/mode", "mode", "maintenance").Is(http.StatusForbidden)
		foreign.JSON(http.MethodPatch, "/api/admin/policy", `{}`).Is(http.StatusForbidden)
		s.Anonymous().With(name, value).Post("/login").Is(http.StatusForbidden)
		assert.Contains(t, foreign.Get("/admin").Is(http.StatusOK).Header.Get("Content-Security-Policy"), "default-src 'self'")
	}
}

func TestForwardedHeadersCountOnlyFromATrustedProxy(t *testing.T) {
	for trusted, want := range map[string]string{"192.0.2.0/24": "https://stile.example 198.51.100.7", "10.0.0.0/8": "http://example.com 192.0.2.1"} {
		s := handlertest.New(t).Trusting(netip.MustParsePrefix(trusted))
		root := s.Root().With("X-Forwarded-For", "203.0.113.9, 198.51.100.7").With("X-Forwarded-Proto", "https").With("X-Forwarded-Host", "stile.example")
		base, _, _ := strings.Cut(root.Post("/admin/users/invitations").Find("[data-copy]").AttrOr("data-copy", ""), "/invite")
		events, err := s.Audit.List(t.Context(), audit.Filter{TargetType: "invitation"}, db.Paging{})
		require.NoError(t, err)
		assert.Equal(t, want, base+" "+events.Items[0].Address)
	}
}

func TestTheLanguageFollowsTheAccountAndThenTheBrowser(t *testing.T) {
	s := handlertest.New(t)
	user := s.NewUser("otter").With("Accept-Language", "fr, zh-CN;q=0.9, en;q=0.8")
	assert.Equal(t, "账户", user.Get("/account").Text("h1"))
	assert.Contains(t, user.HX().Post("/account", "time_zone", "Mars").Is(http.StatusUnprocessableEntity).Text(".fault"), "时区")
	user.Post("/account", "language", "en").Done()
	assert.Equal(t, "Account Saved.", user.Get("/account").Text("h1, #toasts"))
}
