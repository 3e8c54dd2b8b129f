// Package handlertest drives the real router in process, over a real database, as any kind of caller.
package handlertest

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"testing"

	"github.com/gorilla/sessions"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/modeltest"
)

// AdminToken is every test server's admin token.
const AdminToken = "admin-token-of-the-test-server"

// Server is an app with its world.
type Server struct {
	*modeltest.World
	App *web.App

	t    testing.TB
	root *Client
}

// New gives a server on SQLite.
func New(t testing.TB, options ...modeltest.Option) *Server {
	t.Helper()
	return Over(t, modeltest.New(t, options...))
}

// Each runs a test on both engines. Its package needs dbtest.Main.
func Each(t *testing.T, test func(t *testing.T, s *Server), options ...modeltest.Option) {
	t.Helper()
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) { test(t, Over(t, w)) }, options...)
}

// Over gives a server on a world.
func Over(t testing.TB, w *modeltest.World) *Server {
	return &Server{World: w, App: handlers.New(w.Stores, web.Options{AdminToken: AdminToken, Version: "test"}), t: t}
}

// Trusting gives the same server behind a proxy.
func (s *Server) Trusting(proxy netip.Prefix) *Server {
	s.App.Options.TrustedProxies = append(s.App.Options.TrustedProxies, proxy)
	s.App.Mount()
	return s
}

// Listen serves the app on loopback until the test ends, for clients that need a real connection, and gives its URL.
func (s *Server) Listen() string {
	listening := httptest.NewServer(s.App)
	s.t.Cleanup(listening.Close)
	return listening.URL
}

// Anonymous is a browser that has not signed in.
func (s *Server) Anonymous() *Client {
	return &Client{Header: http.Header{}, server: s, cookies: map[string]*http.Cookie{}}
}

// Bearer is a program with a key.
func (s *Server) Bearer(token string) *Client {
	return s.Anonymous().With("Authorization", "Bearer "+token)
}

// Token is a program with the admin token.
func (s *Server) Token() *Client { return s.Bearer(AdminToken) }

// Root is the browser of a root named "root", who is added on first use.
func (s *Server) Root() *Client {
	if s.root == nil {
		s.root = s.As(s.AddRoot(s.t, "root"))
	}
	return s.root
}

// NewUser adds a user and gives their browser.
func (s *Server) NewUser(username string) *Client { return s.As(s.AddUser(s.t, username)) }

// As is a browser in which a user has signed in.
func (s *Server) As(user account.User) *Client {
	s.t.Helper()
	signIn, err := s.Accounts.Admit(s.t.Context(), user, account.Client{})
	require.NoError(s.t, err)
	store, recorder := sessions.NewCookieStore(s.Box.Derive("cookie")), httptest.NewRecorder()
	cookie := sessions.NewSession(store, "stile_session")
	cookie.Values["token"] = signIn.Token
	require.NoError(s.t, store.Save(nil, recorder, cookie))
	client := s.Anonymous()
	client.User = user
	client.keepCookies(recorder.Header())
	return client
}
