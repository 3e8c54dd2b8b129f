package e2e

import (
	"compress/gzip"
	"database/sql"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pressly/goose/v3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/migrations"
	"github.com/stile-console/stile/models/backup"
	"github.com/stile-console/stile/models/db"
)

const withFixtureKey = "STILE_SECRET_KEY=" + harness.SecretKey

// bookkeeping names the tables that merely opening a database writes to.
var bookkeeping = []string{"locks", "revisions"}

// content is every row of every table as text, with the columns that it was read by.
type content struct {
	columns map[string][]string
	rows    map[string][]string
}

func connect(t *testing.T, config db.Config) *db.DB {
	d, err := db.Connect(t.Context(), config)
	require.NoError(t, err)
	return d
}

// contentOf reads a database, by the tables and columns of an earlier reading if there is one.
func contentOf(t *testing.T, config db.Config, like *content) content {
	d, read := connect(t, config), content{columns: map[string][]string{}, rows: map[string][]string{}}
	defer d.Close()
	tables, err := d.Tables(t.Context())
	require.NoError(t, err)
	for _, table := range tables {
		selection := "*"
		if slices.Contains(bookkeeping, table) || (like != nil && like.columns[table] == nil) {
			continue
		} else if like != nil {
			selection = "`" + strings.Join(like.columns[table], "`, `") + "`"
		}
		rows, err := d.Readers.Query("SELECT " + selection + " FROM `" + table + "`")
		require.NoError(t, err)
		read.columns[table], err = rows.Columns()
		require.NoError(t, err)
		for rows.Next() {
			read.rows[table] = append(read.rows[table], rowText(t, rows, len(read.columns[table])))
		}
		require.NoError(t, rows.Err())
		slices.Sort(read.rows[table])
	}
	return read
}

func rowText(t *testing.T, rows *sql.Rows, width int) string {
	values, targets := make([]any, width), make([]any, width)
	for i := range values {
		targets[i] = &values[i]
	}
	require.NoError(t, rows.Scan(targets...))
	for i, value := range values {
		switch value := value.(type) {
		case []byte:
			values[i] = string(value)
		case time.Time:
			values[i] = value.UnixMicro()
		}
	}
	return fmt.Sprintf("%#v", values)
}

func (c content) requireIn(t *testing.T, config db.Config) {
	t.Helper()
	other := contentOf(t, config, &c)
	for table, rows := range c.rows {
		require.Len(t, other.rows[table], len(rows), table)
		for i, row := range rows {
			require.Equal(t, row, other.rows[table][i], table)
		}
	}
}

func configOf(s *harness.Server) db.Config {
	config := db.Config{Path: filepath.Join(s.DataDir, "stile.db")}
	for _, setting := range s.Env {
		if url, found := strings.CutPrefix(setting, "STILE_DATABASE_URL="); found {
			config.URL = url
		}
	}
	return config
}

// unpack gives a stored database of a released format. Each is a backup of the demo, made with the harness's secret key.
func unpack(t *testing.T, fixture string) string {
	packed, err := os.Open(fixture)
	require.NoError(t, err)
	defer packed.Close()
	reader, err := gzip.NewReader(packed)
	require.NoError(t, err)
	data, err := io.ReadAll(reader)
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "stile.db")
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}

// asStoredOnMySQL puts a fixture's rows into a MySQL database that has only the migrations of its time.
func asStoredOnMySQL(t *testing.T, path string, target db.Config) {
	from, to := connect(t, db.Config{Path: path}), connect(t, target)
	defer from.Close()
	defer to.Close()
	var version int64
	require.NoError(t, from.Readers.QueryRow("SELECT MAX(version_id) FROM goose_db_version").Scan(&version))
	files, err := fs.Sub(migrations.Files, "mysql")
	require.NoError(t, err)
	provider, err := goose.NewProvider(goose.DialectMySQL, to.Writers, files)
	require.NoError(t, err)
	_, err = provider.UpTo(t.Context(), version)
	require.NoError(t, err)
	require.NoError(t, backup.Rows(t.Context(), from, to, func(string, int64, int64) {}))
}

func TestEveryStoredFormatOpensWhole(t *testing.T) {
	fixtures, err := filepath.Glob("testdata/format-*.db.gz")
	require.NoError(t, err)
	require.NotEmpty(t, fixtures)
	for _, fixture := range fixtures {
		path := unpack(t, fixture)
		stored := contentOf(t, db.Config{Path: path}, nil)
		require.Greater(t, len(stored.rows), 30)
		onMySQL, onSQLite := harness.New(t, harness.OnMySQL(t)...), harness.New(t, withFixtureKey)
		asStoredOnMySQL(t, path, configOf(onMySQL))
		require.NoError(t, os.Rename(path, configOf(onSQLite).Path))
		for _, s := range []*harness.Server{onSQLite, onMySQL} {
			s.Run("check")
			stored.requireIn(t, configOf(s))
			user := s.Serve().Admin(http.MethodGet, "/users?q=demo", nil).JSON("items.0")
			assert.Equal(t, http.StatusOK, s.Get("/api/sub/"+user.Get("subscription_token").String()).Status)
			assert.Equal(t, "/admin", s.SignIn("root").Path())
		}
	}
}

func TestBackupRestoreAndCopyKeepEveryRow(t *testing.T) {
	first, onMySQL := harness.New(t, withFixtureKey), harness.New(t, harness.OnMySQL(t)...)
	first.Run("restore", unpack(t, "testdata/format-1.db.gz"))
	deleted := first.Serve().AddUser("user").ID
	first.Admin(http.MethodDelete, fmt.Sprint("/users/", deleted), nil)
	first.Process().Stop()
	want := contentOf(t, configOf(first), nil)
	assert.Regexp(t, `usage_events: (\d+) of`, first.Run("copy", "--to", configOf(onMySQL).URL))
	want.requireIn(t, configOf(onMySQL))
	assert.Contains(t, first.Fails("copy", "--to", configOf(onMySQL).URL), "not empty")

	for _, s := range []*harness.Server{first, onMySQL} {
		file := filepath.Join(t.TempDir(), "backup.db")
		assert.Contains(t, s.Serve().Run("backup", file), "secret key")
		assert.Contains(t, s.Fails("backup", file), "exists already")
		assert.Contains(t, s.Fails("restore", file), "stop it first")
		assert.Greater(t, s.AddUser("user").ID, deleted, "an id is never given twice")
		s.Process().Stop()
		saved := contentOf(t, db.Config{Path: file}, nil)
		for _, table := range []string{"users", "usage_events", "attachment_parts", "orders", "entitlements"} {
			require.Equal(t, want.rows[table], saved.rows[table], table)
		}

		before := contentOf(t, configOf(s), nil)
		data, err := os.ReadFile(file)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(file+".cut", data[:len(data)/2], 0o600))
		assert.Contains(t, s.Fails("restore", file+".cut"), "nothing was restored")
		assert.Contains(t, s.Fails("restore", file, "--secret-key", strings.Repeat("x", 32)), "another secret key")
		before.requireIn(t, configOf(s))

		s.Run("restore", file)
		saved.requireIn(t, configOf(s))
		s.Run("check")
		assert.Equal(t, deleted+1, s.Serve().AddUser("user").ID)
	}
}
