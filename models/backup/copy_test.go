package backup_test

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/backup"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/modeltest"
)

func TestCopyToKeepsEveryRow(t *testing.T) {
	for _, engine := range engines {
		t.Run("from "+string(engine), func(t *testing.T) {
			source := filled(t, engine)
			// Settings alone, as a server that was only started leaves them, do not make a target count as used.
			target := occupied(t, db.MySQL)
			require.NoError(t, backup.CopyTo(t.Context(), source.DB, target.URL, noProgress))
			assert.Equal(t, rowsOf(t, closed(t, source)), rowsOf(t, target))
			reopened(t, source, target).RequireSoundBooks(t)
		})
	}
}

func TestCopyToRefusesATargetThatWasUsed(t *testing.T) {
	source := filled(t, db.SQLite)
	for name, emptied := range map[string]string{"users alone": "audit_events", "audit rows alone": "users"} {
		t.Run(name, func(t *testing.T) {
			used := dbtest.Open(t, db.MySQL)
			w := modeltest.Open(t, used)
			w.AddUser(t, "heron")
			w.AddNode(t, "audited")
			used.Exec(t, "DELETE FROM "+emptied)
			target := closed(t, used)
			err := requireUntouched(t, target, func() error {
				return backup.CopyTo(t.Context(), source.DB, target.URL, noProgress)
			})
			assert.ErrorContains(t, err, "the target is not empty")
		})
	}
}

func TestCopyToRefusesATargetInUse(t *testing.T) {
	target := dbtest.Open(t, db.MySQL)
	err := backup.CopyTo(t.Context(), filled(t, db.SQLite).DB, target.Config.URL, noProgress)
	require.ErrorContains(t, err, "stop it first")
	assert.Empty(t, tableRows(t, target.DB, "users"))
}

func TestCopyToRefusesWhatIsNoMySQLURL(t *testing.T) {
	source := dbtest.Open(t, db.SQLite)
	server := strings.TrimPrefix(dbtest.EmptyMySQL(t), "mysql://root@")
	address, _, _ := strings.Cut(server, "/")
	for name, url := range map[string]string{
		"empty":          "",
		"a file":         filepath.Join(t.TempDir(), "stile.db"),
		"another engine": "postgres://otter:hunter2@" + server,
		"no database":    "mysql://otter:hunter2@" + address,
	} {
		t.Run(name, func(t *testing.T) {
			err := backup.CopyTo(t.Context(), source.DB, url, noProgress)
			require.ErrorContains(t, err, "must look like mysql://")
			assert.NotContains(t, err.Error(), "hunter2")
		})
	}
}

// reports keeps the rows that were done at each report of progress, by table.
type reports map[string][]int64

func (r reports) add(table string, done, _ int64) { r[table] = append(r[table], done) }

func TestLargeTablesAreCopiedInBatchesBothWays(t *testing.T) {
	const manyRows, largeRows = 7001, 5
	source := filled(t, db.SQLite)
	source.Exec(t, fmt.Sprintf(`
		WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < %d)
		INSERT INTO throttles SELECT 'bucket ' || n, n, ? FROM numbers`, manyRows), source.Now())
	for range largeRows - 1 {
		addPart(t, source, bytes.Repeat([]byte{0, '\''}, 300<<10))
	}
	want := rowsOf(t, source.Config)

	target, there := occupied(t, db.MySQL), reports{}
	require.NoError(t, backup.CopyTo(t.Context(), source.DB, target.URL, there.add))
	assert.Equal(t, want, rowsOf(t, target))

	path, back := filepath.Join(t.TempDir(), "backup.db"), reports{}
	require.NoError(t, backup.Write(t.Context(), reopened(t, source, target).DB, path, back.add))
	assert.Equal(t, want, rowsOf(t, db.Config{Path: path}))

	for _, told := range []reports{there, back} {
		for table, total := range map[string]int64{"throttles": manyRows, "attachment_parts": largeRows} {
			require.Greater(t, len(told[table]), 1, table)
			assert.IsIncreasing(t, told[table], table)
			assert.Equal(t, total, slices.Max(told[table]), table)
		}
		assert.NotContains(t, told, "orders", "an empty table is not reported")
	}
}
