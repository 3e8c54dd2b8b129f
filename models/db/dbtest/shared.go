package dbtest

import (
	"context"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/db"
)

// shared is the one MariaDB of a test binary, and the migrated databases that finished tests have handed back.
var shared struct {
	sync.Mutex
	server *MariaDB
	idle   []string
}

// EmptyMySQL gives the URL of a new database with no tables.
func EmptyMySQL(t testing.TB) string {
	t.Helper()
	shared.Lock()
	defer shared.Unlock()
	if shared.server == nil {
		server, err := StartMariaDB("--innodb-flush-log-at-trx-commit=0", "--innodb-file-per-table=0", "--debug-no-sync")
		require.NoError(t, err)
		shared.server = server
	}
	url, err := shared.server.NewDatabase()
	require.NoError(t, err)
	return url
}

// StopShared stops the shared MariaDB, if a test started it.
func StopShared() {
	if shared.server != nil {
		shared.server.Remove()
	}
}

// recycledURL reuses an emptied database where it can, because making the tables takes longer than most tests.
func recycledURL(t testing.TB) string {
	t.Helper()
	var url string
	shared.Lock()
	if last := len(shared.idle) - 1; last >= 0 {
		url, shared.idle = shared.idle[last], shared.idle[:last]
	}
	shared.Unlock()
	if url == "" {
		url = EmptyMySQL(t)
	}
	t.Cleanup(func() {
		if t.Failed() {
			return
		}
		require.NoError(t, deleteAllRows(url))
		shared.Lock()
		defer shared.Unlock()
		shared.idle = append(shared.idle, url)
	})
	return url
}

func deleteAllRows(url string) error {
	ctx := context.Background()
	d, err := db.Connect(ctx, db.Config{URL: url})
	if err != nil {
		return err
	}
	defer d.Close()
	tables, err := d.Tables(ctx)
	if err != nil {
		return err
	}
	return d.Write(ctx, func(tx *db.Tx) error {
		tx.Exec("SET foreign_key_checks = 0")
		for _, table := range tables {
			if err := tx.Exec("DELETE FROM " + table).Error; err != nil {
				return err
			}
		}
		return nil
	})
}
