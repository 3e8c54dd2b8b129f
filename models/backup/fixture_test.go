package backup_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/backup"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/modeltest"
)

var engines = []db.Engine{db.SQLite, db.MySQL}

func noProgress(string, int64, int64) {}

// filled gives a database that is tied to its secret key, and has values that a copy could easily get wrong.
func filled(t *testing.T, engine db.Engine) *dbtest.Database {
	t.Helper()
	d := dbtest.Open(t, engine)
	d.Clock.Advance(123456 * time.Microsecond)
	w := modeltest.Open(t, d)
	w.AddRoot(t, "root")
	otter := w.AddUser(t, "otter")
	w.Fund(t, otter.ID, 12_500_001)
	w.AddKey(t, otter.ID, "laptop")
	w.AddNode(t, "东京")

	setting := "INSERT INTO app_settings (name, value) VALUES (?, ?)"
	d.Exec(t, setting, "secret_key_check", string(d.Box.Seal("stile")))
	d.Exec(t, setting, "awkward", "水獭 🦦 'single' \"double\" \\ ? %s \r\n trailing ")
	d.Exec(t, setting, "numeric", "007")
	d.Exec(t, setting, "empty", "")
	d.Exec(t, "INSERT INTO revisions (topic, revision) VALUES ('large', ?)", int64(1<<62+1))

	// The parts sort before their attachment and ticket, so they are copied before what they refer to.
	d.Exec(t, "INSERT INTO tickets VALUES (1, ?, 'Hello', 'open', ?, ?)", otter.ID, d.Now(), d.Now())
	d.Exec(t, "INSERT INTO ticket_messages VALUES (1, 1, 'otter', FALSE, 'See the file.', ?)", d.Now())
	d.Exec(t, "INSERT INTO attachments VALUES (1, 1, 1, 'bytes.bin', 6)")
	addPart(t, d, []byte{0, 0xff, 0xfe, '\'', '\\', 0})
	return d
}

func addPart(t *testing.T, d *dbtest.Database, data []byte) {
	t.Helper()
	_, err := d.Writers.ExecContext(t.Context(), "INSERT INTO attachment_parts (attachment_id, data) VALUES (1, ?)", data)
	require.NoError(t, err)
}

// occupied gives a database that holds something else, and that nothing has open.
func occupied(t *testing.T, engine db.Engine) db.Config {
	t.Helper()
	d := dbtest.Open(t, engine)
	d.Exec(t, "INSERT INTO app_settings (name, value) VALUES ('older', 'kept until it is replaced')")
	d.Exec(t, "INSERT INTO throttles VALUES ('only here', 1, ?)", d.Now())
	return closed(t, d)
}

func closed(t *testing.T, d *dbtest.Database) db.Config {
	t.Helper()
	require.NoError(t, d.Close())
	awaitNoClients(t, d.Config)
	return d.Config
}

// awaitNoClients waits until MariaDB has noticed the connections that were closed, which would count as a user.
func awaitNoClients(t *testing.T, config db.Config) {
	t.Helper()
	if config.URL == "" {
		return
	}
	// The question is asked from outside the database, so that it leaves no client of its own there.
	parsed, err := db.ParseMySQL(config.URL)
	require.NoError(t, err)
	name := parsed.DBName
	parsed.DBName = "information_schema"
	outside := connect(t, db.Config{URL: parsed.FormatDSN()})
	defer outside.Close()
	require.Eventually(t, func() bool {
		var clients int
		err := outside.Readers.QueryRow("SELECT COUNT(*) FROM processlist WHERE db = ?", name).Scan(&clients)
		return err == nil && clients == 0
	}, time.Minute, 2*time.Millisecond)
}

func connect(t *testing.T, config db.Config) *db.DB {
	t.Helper()
	d, err := db.Connect(t.Context(), config)
	require.NoError(t, err)
	return d
}

// saved writes a backup into a folder of its own.
func saved(t *testing.T, d *dbtest.Database) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "backup.db")
	require.NoError(t, backup.Write(t.Context(), d.DB, path, noProgress))
	return path
}

// rowsOf gives every row as a line of text that is the same on both engines.
func rowsOf(t *testing.T, config db.Config) []string {
	t.Helper()
	d := connect(t, config)
	defer awaitNoClients(t, config)
	defer d.Close()
	tables, err := d.Tables(t.Context())
	require.NoError(t, err)
	var lines []string
	for _, table := range tables {
		// Checking the secret key writes a lock's row.
		if table != "locks" {
			lines = append(lines, tableRows(t, d, table)...)
		}
	}
	slices.Sort(lines)
	return lines
}

func tableRows(t *testing.T, d *db.DB, table string) []string {
	t.Helper()
	rows, err := d.Readers.QueryContext(t.Context(), "SELECT * FROM `"+table+"`")
	require.NoError(t, err)
	defer rows.Close()
	columns, err := rows.Columns()
	require.NoError(t, err)
	cells := make([]cell, len(columns))
	targets := make([]any, len(columns))
	for i := range cells {
		targets[i] = &cells[i]
	}
	var lines []string
	for rows.Next() {
		require.NoError(t, rows.Scan(targets...))
		lines = append(lines, fmt.Sprint(table, cells))
	}
	require.NoError(t, rows.Err())
	return lines
}

// cell is a value of any column as text.
type cell string

func (c *cell) Scan(value any) error {
	switch value := value.(type) {
	case string:
		return c.Scan([]byte(value))
	case []byte:
		*c = cell(fmt.Sprintf("%.80q#%.4x", value, sha256.Sum256(value)))
	case time.Time:
		*c = cell(value.UTC().Format(time.RFC3339Nano))
	default:
		*c = cell(fmt.Sprint(value))
	}
	return nil
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func assertFileIs(t *testing.T, want []byte, path string) {
	t.Helper()
	assert.True(t, bytes.Equal(want, readFile(t, path)), "%s has other content", filepath.Base(path))
}

// filesBeside names all that is in a path's folder.
func filesBeside(t *testing.T, path string) []string {
	t.Helper()
	entries, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}
