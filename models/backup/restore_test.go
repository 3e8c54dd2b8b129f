package backup_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/pressly/goose/v3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/migrations"
	"github.com/stile-console/stile/models/backup"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/modeltest"
)

func TestRestoreReplacesEveryRowBetweenAnyEngines(t *testing.T) {
	for _, from := range engines {
		t.Run("from "+string(from), func(t *testing.T) {
			source := filled(t, from)
			deleted := modeltest.Open(t, source).AddUser(t, "heron")
			source.Exec(t, "DELETE FROM users WHERE id = ?", deleted.ID)
			path := saved(t, source)
			file := readFile(t, path)
			want := rowsOf(t, closed(t, source))

			for _, to := range engines {
				t.Run("to "+string(to), func(t *testing.T) {
					target := occupied(t, to)
					require.NoError(t, backup.Restore(t.Context(), path, target, source.Box, noProgress))
					assert.Equal(t, want, rowsOf(t, target))
					assertFileIs(t, file, path)

					restored := reopened(t, source, target)
					restored.RequireSoundBooks(t)
					assert.Equal(t, deleted.ID+1, restored.AddUser(t, "lynx").ID, "an id is never given twice")
				})
			}
		})
	}
}

// reopened starts the models on a target, with the source's secret key and clock.
func reopened(t *testing.T, source *dbtest.Database, target db.Config) *modeltest.World {
	t.Helper()
	moved := dbtest.Database{Clock: source.Clock, Box: source.Box, Config: target}
	return modeltest.Open(t, moved.Replica(t))
}

func TestRestoreFillsANewInstallationWithoutAKey(t *testing.T) {
	path := saved(t, filled(t, db.SQLite))
	want := rowsOf(t, db.Config{Path: path})
	file := filepath.Join(t.TempDir(), "stile.db")
	for name, target := range map[string]db.Config{"sqlite": {Path: file}, "mysql": {URL: dbtest.EmptyMySQL(t)}} {
		require.NoError(t, backup.Restore(t.Context(), path, target, nil, noProgress), name)
		assert.Equal(t, want, rowsOf(t, target), name)
	}
	assert.Equal(t, []string{"stile.db"}, filesBeside(t, file))
	info, err := os.Stat(file)
	require.NoError(t, err)
	assert.Equal(t, fs.FileMode(0o600), info.Mode())
}

func TestRestoreSetsTheOldSQLiteFilesAside(t *testing.T) {
	path := saved(t, filled(t, db.SQLite))
	target := db.Config{Path: filepath.Join(t.TempDir(), "stile.db")}
	aside := target.Path + ".before-restore"
	suffixes := []string{"", "-wal", "-shm"}
	for _, suffix := range suffixes {
		require.NoError(t, os.WriteFile(target.Path+suffix, []byte("no longer opens"+suffix), 0o600))
	}

	require.NoError(t, backup.Restore(t.Context(), path, target, nil, noProgress))
	for _, suffix := range suffixes {
		assertFileIs(t, []byte("no longer opens"+suffix), aside+suffix)
	}
	assert.NoFileExists(t, target.Path+"-wal")

	// A log left from the first restore would be applied to the file that the second sets aside.
	first := readFile(t, target.Path)
	require.NoError(t, backup.Restore(t.Context(), path, target, nil, noProgress))
	assertFileIs(t, first, aside)
	assert.Equal(t, []string{"stile.db", "stile.db.before-restore"}, filesBeside(t, target.Path))
}

func TestRestoreMigratesACopyOfAnOlderBackup(t *testing.T) {
	path := firstSchema(t)
	alter(t, path, "INSERT INTO app_settings (name, value) VALUES ('from', 'the first schema')")
	file := readFile(t, path)
	for _, engine := range engines {
		t.Run(string(engine), func(t *testing.T) {
			target := occupied(t, engine)
			require.NoError(t, backup.Restore(t.Context(), path, target, nil, noProgress))
			assertFileIs(t, file, path)

			// Connect does not migrate, so a later table is there only if Restore made it.
			restored := connect(t, target)
			defer restored.Close()
			assert.Empty(t, tableRows(t, restored, "tickets"))
			settings, err := db.ReadSettings(restored.Read(t.Context()))
			require.NoError(t, err)
			assert.Equal(t, "the first schema", settings["from"])
			assert.NotContains(t, settings, "older")
		})
	}
}

// firstSchema makes a SQLite file that has had only the first migration.
func firstSchema(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "backup.db")
	d := connect(t, db.Config{Path: path})
	defer d.Close()
	files, err := fs.Sub(migrations.Files, "sqlite")
	require.NoError(t, err)
	provider, err := goose.NewProvider(goose.DialectSQLite3, d.Writers, files)
	require.NoError(t, err)
	_, err = provider.UpTo(t.Context(), 1)
	require.NoError(t, err)
	return path
}

func TestRestoreTakesTheRowsInTheLogOfADatabaseThatWasNotClosed(t *testing.T) {
	source := filled(t, db.SQLite)
	left := fileWith(t, readFile(t, source.Config.Path))
	require.NoError(t, os.WriteFile(left+"-wal", readFile(t, source.Config.Path+"-wal"), 0o600))
	target := occupied(t, db.SQLite)

	require.NoError(t, backup.Restore(t.Context(), left, target, source.Box, noProgress))
	assert.Equal(t, rowsOf(t, closed(t, source)), rowsOf(t, target))
}
