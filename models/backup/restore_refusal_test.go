package backup_test

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/backup"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
)

// fileWith writes a new file and gives its path.
func fileWith(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "backup.db")
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}

// alter runs SQL in a SQLite file and gives its path.
func alter(t *testing.T, path, statement string) string {
	t.Helper()
	d := connect(t, db.Config{Path: path})
	_, err := d.Writers.ExecContext(t.Context(), statement)
	require.NoError(t, err)
	require.NoError(t, d.Close())
	return path
}

// requireUntouched runs a restore that fails, and requires the target to be as it was. It gives the error.
func requireUntouched(t *testing.T, target db.Config, restore func() error) error {
	t.Helper()
	before := rowsOf(t, target)
	err := restore()
	require.Error(t, err)
	require.Equal(t, before, rowsOf(t, target))
	if target.URL == "" {
		require.Equal(t, []string{"stile.db"}, filesBeside(t, target.Path))
	}
	return err
}

func TestRestoreRefusesWhatIsNoWholeBackup(t *testing.T) {
	source := filled(t, db.SQLite)
	good := readFile(t, saved(t, source))
	const page = 4096
	damaged := slices.Clone(good)
	middle := len(good) / page / 2 * page
	copy(damaged[middle:], bytes.Repeat([]byte{0xff}, page))

	const notWhole, foreign = "is not a whole Stile backup", "is not a whole Stile backup: it lacks Stile's tables"
	rows := []struct{ name, path, want string }{
		{"missing file", filepath.Join(t.TempDir(), "missing.db"), "missing.db: no such file"},
		{"folder", t.TempDir(), "is a directory"},
		{"empty file", fileWith(t, nil), foreign},
		{"text", fileWith(t, []byte(strings.Repeat("INSERT INTO users VALUES (1);\n", 100))), notWhole},
		{"header alone", fileWith(t, good[:100]), notWhole},
		{"first half", fileWith(t, good[:len(good)/2]), notWhole},
		{"last page missing", fileWith(t, good[:len(good)-page]), notWhole},
		{"last byte missing", fileWith(t, good[:len(good)-1]), notWhole},
		{"one page damaged", fileWith(t, damaged), notWhole},
		{"another program's database", alter(t, fileWith(t, nil), "CREATE TABLE users (id INTEGER)"), foreign},
		{"one that also has app_settings", alter(t, fileWith(t, nil), "CREATE TABLE app_settings (name TEXT)"), foreign},
		{
			"newer format",
			alter(t, fileWith(t, good), "INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, TRUE)"),
			"run a newer Stile",
		},
	}
	for _, engine := range engines {
		target := occupied(t, engine)
		for _, row := range rows {
			t.Run(string(engine)+"/"+row.name, func(t *testing.T) {
				err := requireUntouched(t, target, func() error {
					return backup.Restore(t.Context(), row.path, target, source.Box, noProgress)
				})
				assert.ErrorContains(t, err, row.want)
			})
		}
	}
}

func TestRestoreRefusesAWrongKey(t *testing.T) {
	path := saved(t, filled(t, db.SQLite))
	wrong, err := secret.NewBox(strings.Repeat("w", secret.MinKeyLength))
	require.NoError(t, err)
	for _, engine := range engines {
		t.Run(string(engine), func(t *testing.T) {
			target := occupied(t, engine)
			err := requireUntouched(t, target, func() error {
				return backup.Restore(t.Context(), path, target, wrong, noProgress)
			})
			assert.ErrorIs(t, err, secret.ErrWrongKey)
		})
	}
}

func TestRestoreRefusesAMySQLDatabaseInUse(t *testing.T) {
	path := saved(t, filled(t, db.SQLite))
	target := dbtest.Open(t, db.MySQL)
	err := backup.Restore(t.Context(), path, target.Config, nil, noProgress)
	require.ErrorContains(t, err, "stop it first")
	assert.Empty(t, tableRows(t, target.DB, "users"))
}

func TestRestoreIntoMySQLIsUndoneWhenALateRowDoesNotFit(t *testing.T) {
	// SQLite holds a name of any length, and users is among the last tables to be copied.
	path := alter(t, saved(t, filled(t, db.SQLite)), "UPDATE users SET username = hex(zeroblob(500))")
	target := occupied(t, db.MySQL)
	err := requireUntouched(t, target, func() error { return backup.Restore(t.Context(), path, target, nil, noProgress) })
	assert.ErrorContains(t, err, "copy users: ")
}

func TestRestoreIntoMySQLIsUndoneWhenItIsInterrupted(t *testing.T) {
	path := saved(t, filled(t, db.SQLite))
	target := occupied(t, db.MySQL)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	interrupt := func(table string, _, _ int64) {
		if table == "tickets" {
			cancel()
		}
	}
	err := requireUntouched(t, target, func() error { return backup.Restore(ctx, path, target, nil, interrupt) })
	assert.ErrorContains(t, err, "copy ")
}

func TestRestoreLeavesAnotherProgramsTableAlone(t *testing.T) {
	path := saved(t, filled(t, db.SQLite))
	d := dbtest.Open(t, db.MySQL)
	// MyISAM cannot roll a deletion back.
	d.Exec(t, "CREATE TABLE notes (id INT) ENGINE=MyISAM")
	d.Exec(t, "INSERT INTO notes VALUES (1)")
	target := closed(t, d)
	// The next test gets this database again.
	defer func() {
		reopened := connect(t, target)
		_, err := reopened.Writers.ExecContext(t.Context(), "DROP TABLE notes")
		require.NoError(t, err)
		require.NoError(t, reopened.Close())
		awaitNoClients(t, target)
	}()

	err := requireUntouched(t, target, func() error { return backup.Restore(t.Context(), path, target, nil, noProgress) })
	assert.ErrorContains(t, err, "not Stile's, notes")
}
