package backup_test

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/backup"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
)

func TestWriteSavesEveryRowInOnePrivateFile(t *testing.T) {
	for _, engine := range engines {
		t.Run(string(engine), func(t *testing.T) {
			source := filled(t, engine)
			path := saved(t, source)
			assert.Equal(t, []string{"backup.db"}, filesBeside(t, path))
			info, err := os.Stat(path)
			require.NoError(t, err)
			assert.Equal(t, fs.FileMode(0o600), info.Mode())
			assert.Equal(t, rowsOf(t, closed(t, source)), rowsOf(t, db.Config{Path: path}))
		})
	}
}

func TestWriteRefusesAPathThatIsTaken(t *testing.T) {
	source := dbtest.Open(t, db.SQLite)
	for name, take := range map[string]func(path string) error{
		"file":            func(path string) error { return os.WriteFile(path, []byte("older"), 0o600) },
		"empty file":      func(path string) error { return os.WriteFile(path, nil, 0o600) },
		"folder":          func(path string) error { return os.Mkdir(path, 0o700) },
		"link to nothing": func(path string) error { return os.Symlink(path+".gone", path) },
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "backup.db")
			require.NoError(t, take(path))
			before, err := os.Lstat(path)
			require.NoError(t, err)

			err = backup.Write(t.Context(), source.DB, path, noProgress)
			require.ErrorContains(t, err, path+" exists already")

			after, err := os.Lstat(path)
			require.NoError(t, err)
			assert.True(t, os.SameFile(before, after))
			assert.Equal(t, before.Size(), after.Size())
			assert.Equal(t, []string{"backup.db"}, filesBeside(t, path))
		})
	}
}

func TestWriteMakesNoMissingFolder(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "missing")
	err := backup.Write(t.Context(), dbtest.Open(t, db.SQLite).DB, filepath.Join(folder, "backup.db"), noProgress)
	require.ErrorIs(t, err, fs.ErrNotExist)
	assert.NoDirExists(t, folder)
}

func TestWriteLeavesNothingWhenItIsInterrupted(t *testing.T) {
	for _, engine := range engines {
		t.Run(string(engine), func(t *testing.T) {
			source := filled(t, engine)
			path := filepath.Join(t.TempDir(), "backup.db")
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			if engine == db.SQLite {
				// SQLite saves itself in one statement, and tells no progress at which to interrupt.
				cancel()
			}
			err := backup.Write(ctx, source.DB, path, func(string, int64, int64) { cancel() })
			require.Error(t, err)
			assert.Empty(t, filesBeside(t, path))
		})
	}
}

func TestWriteSavesOneStateOfADatabaseInUse(t *testing.T) {
	source := filled(t, db.MySQL)
	path := filepath.Join(t.TempDir(), "backup.db")
	want := rowsOf(t, db.Config{Path: saved(t, source)})

	err := backup.Write(t.Context(), source.DB, path, func(table string, _, _ int64) {
		if table == "app_settings" {
			source.Exec(t, "UPDATE users SET note = 'written meanwhile'")
			source.Exec(t, "DELETE FROM tickets")
		}
		assert.NoFileExists(t, path, "the file appears only when it is whole")
	})
	require.NoError(t, err)

	assert.Equal(t, want, rowsOf(t, db.Config{Path: path}))
	assert.NotEqual(t, want, rowsOf(t, closed(t, source)))
}
