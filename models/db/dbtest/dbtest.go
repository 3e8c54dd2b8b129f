// Package dbtest gives tests real, empty databases: a SQLite file, and a database on a throwaway MariaDB.
package dbtest

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

// Start is where the fake clock of every test database begins.
var Start = time.Date(2026, time.March, 10, 12, 0, 0, 0, time.UTC)

// Database is a migrated, empty database with a fake clock.
type Database struct {
	*db.DB
	Clock  *clock.Fake
	Box    *secret.Box
	Config db.Config
}

// Main is the TestMain of a package that uses MariaDB; it stops the server at the end.
func Main(m *testing.M) {
	code := m.Run()
	StopShared()
	os.Exit(code)
}

// Each runs a test on both engines.
func Each(t *testing.T, test func(t *testing.T, d *Database)) {
	t.Helper()
	for _, engine := range []db.Engine{db.SQLite, db.MySQL} {
		t.Run(string(engine), func(t *testing.T) { test(t, Open(t, engine)) })
	}
}

// Open gives a database that lasts until the test ends.
func Open(t testing.TB, engine db.Engine) *Database {
	t.Helper()
	fake := clock.NewFake(Start)
	config := db.Config{Clock: fake.Now}
	if engine == db.MySQL {
		config.URL = recycledURL(t)
	} else {
		config.Path = migratedFile(t)
	}
	box, err := secret.NewBox(strings.Repeat("k", secret.MinKeyLength))
	require.NoError(t, err)
	return (&Database{Clock: fake, Box: box, Config: config}).Replica(t)
}

// Replica opens the same database again, as a second process would.
func (d *Database) Replica(t testing.TB) *Database {
	t.Helper()
	opened, err := db.Open(t.Context(), d.Config)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, opened.Close()) })
	replica := *d
	replica.DB = opened
	return &replica
}

// Exec runs SQL by hand.
func (d *Database) Exec(t testing.TB, statement string, args ...any) {
	t.Helper()
	require.NoError(t, d.Write(t.Context(), func(tx *db.Tx) error { return tx.Exec(statement, args...).Error }))
}

var emptySchema struct {
	sync.Mutex
	file []byte
}

// migratedFile migrates once and copies the result, because migrating takes longer than most tests.
func migratedFile(t testing.TB) string {
	t.Helper()
	emptySchema.Lock()
	defer emptySchema.Unlock()
	path := filepath.Join(t.TempDir(), "stile.db")
	if emptySchema.file != nil {
		require.NoError(t, os.WriteFile(path, emptySchema.file, 0o600))
		return path
	}
	opened, err := db.Open(t.Context(), db.Config{Path: path})
	require.NoError(t, err)
	require.NoError(t, opened.Close())
	emptySchema.file, err = os.ReadFile(path)
	require.NoError(t, err)
	return path
}
