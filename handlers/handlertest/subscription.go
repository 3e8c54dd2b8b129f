package handlertest

import (
	"net/http"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/profile"
	"github.com/stile-console/stile/models/profile/profiletest"
)

// LinkOf gives the path of a user's subscription link, as it was when the user was read.
func (s *Server) LinkOf(user account.User) string {
	proxy, err := s.Accounts.Proxy(user)
	require.NoError(s.t, err)
	return profile.URL("", proxy.SubscriptionToken)
}

// Entries fetches and reads a user's subscription, as a proxy client does.
func (s *Server) Entries(user account.User, format string) []profiletest.Server {
	s.t.Helper()
	return profiletest.Parse(s.t, format, s.Anonymous().Get(s.LinkOf(user)+"?format="+format).Is(http.StatusOK).Body)
}
