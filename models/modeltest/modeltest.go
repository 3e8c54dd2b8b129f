// Package modeltest gives tests every store, wired as in a server, over a real database.
package modeltest

import (
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/relay"
)

// World is the stores of one server, with its services running and its jobs not.
type World struct {
	*models.Stores
	Database *dbtest.Database
	Clock    *clock.Fake
}

// Option changes the settings of a world.
type Option func(config *models.Config)

// Each runs a test on both engines. Its package needs dbtest.Main.
func Each(t *testing.T, test func(t *testing.T, w *World), options ...Option) {
	t.Helper()
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) { test(t, Open(t, d, options...)) })
}

// New gives a world on SQLite.
func New(t testing.TB, options ...Option) *World {
	t.Helper()
	return Open(t, dbtest.Open(t, db.SQLite), options...)
}

// Open gives a world on a database. Upstreams and forward targets may be on loopback.
func Open(t testing.TB, d *dbtest.Database, options ...Option) *World {
	t.Helper()
	loopback := outbound.Networks{netip.MustParsePrefix("127.0.0.0/8")}
	config := models.Config{
		Box: d.Box, Zone: time.UTC,
		RelayTimeouts: relay.Timeouts{Silence: 5 * time.Minute, Client: 2 * time.Minute},
		UpstreamGuard: outbound.Guard{Allow: loopback, Setting: "STILE_ALLOW_PRIVATE"},
		ForwardGuard:  outbound.Guard{Allow: loopback, Setting: "STILE_FORWARD_ALLOW_PRIVATE"},
	}
	for _, option := range options {
		option(&config)
	}
	stores, err := models.Open(t.Context(), d.DB, config)
	require.NoError(t, err)
	stop, err := stores.Start(t.Context())
	require.NoError(t, err)
	t.Cleanup(stop)
	return &World{Stores: stores, Database: d, Clock: d.Clock}
}

// AddUser adds a user with no password, which spares the test a slow hash.
func (w *World) AddUser(t testing.TB, username string) account.User {
	t.Helper()
	return w.add(t, username, account.RoleUser)
}

// AddRoot adds a root with no password.
func (w *World) AddRoot(t testing.TB, username string) account.User {
	t.Helper()
	return w.add(t, username, account.RoleRoot)
}

func (w *World) add(t testing.TB, username string, role account.Role) account.User {
	t.Helper()
	user, err := db.Make(t.Context(), w.DB, func(tx *db.Tx) (account.User, error) {
		return w.Accounts.Insert(tx, account.Input{Username: &username, Role: &role}, "")
	})
	require.NoError(t, err)
	return user
}
