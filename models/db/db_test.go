package db_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

type appSetting struct {
	Name      string `gorm:"primaryKey"`
	Value     string
	UpdatedAt time.Time
}

func TestCachesFollowCommitsHereAndSyncElsewhere(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		replica := d.Replica(t)
		counter := func(d *dbtest.Database) func() int64 {
			snapshot := db.NewSnapshot(d.DB, func(ctx context.Context) (int64, error) { return db.Count[appSetting](d.Read(ctx)) }, "settings")
			return func() int64 {
				count, err := snapshot.Get(t.Context())
				require.NoError(t, err)
				return count
			}
		}
		here, there := counter(d), counter(replica)
		require.Zero(t, here()+there())

		add := func(outcome error) error {
			return d.Write(t.Context(), func(tx *db.Tx) error {
				tx.Touch("settings")
				return errors.Join(tx.Create(&appSetting{Name: "a"}).Error, outcome)
			})
		}
		require.Error(t, add(errors.New("rolled back")))
		require.Zero(t, here())
		require.NoError(t, add(nil))
		require.True(t, db.IsDuplicate(add(nil)))
		require.EqualValues(t, 1, here())
		require.Zero(t, there())
		require.NoError(t, replica.Sync(t.Context()))
		require.EqualValues(t, 1, there())
	})
}

func TestSearchTreatsWildcardsAsText(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		d.Exec(t, "INSERT INTO app_settings (name, value) VALUES ('100%', 'x'), ('a_b', 'x'), ('AxB', 'x'), ('Émile!', 'x'), ('axb2', 'y')")
		for text, want := range map[string]int64{"%": 1, "_": 1, " axb ": 1, "Émile!": 1, "": 4, `\`: 0} {
			for _, columns := range [][]string{{"name"}, {"name", "value"}} {
				count, err := db.Count[appSetting](db.Search(d.Read(t.Context()).Where("value = 'x'"), text, columns...))
				require.NoError(t, err)
				require.Equal(t, want, count, text)
			}
		}
	})
}

func TestTimesCompareAlikeInAnyZone(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		east := dbtest.Start.In(time.FixedZone("east", 8*3600))
		require.NoError(t, d.Write(t.Context(), func(tx *db.Tx) error { return tx.Create(&appSetting{Name: "a", UpdatedAt: east}).Error }))
		row, err := db.One[appSetting](d.Read(t.Context()).Where("updated_at < ?", dbtest.Start.Add(time.Second)))
		require.NoError(t, err)
		require.Equal(t, "2026-03-10T12:00:00Z", row.UpdatedAt.Format(time.RFC3339))
	})
}

func TestAJobIsClaimedOncePerPeriod(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		for _, want := range []bool{true, false, true} {
			claimed, err := d.Replica(t).Claim(t.Context(), "job", time.Minute)
			require.NoError(t, err)
			require.Equal(t, want, claimed)
			d.Clock.Advance(30 * time.Second)
		}
	})
}

func TestReplicasShareAFirstStart(t *testing.T) {
	url := dbtest.EmptyMySQL(t)
	var group errgroup.Group
	for range 3 {
		group.Go(func() error {
			d, err := db.Open(t.Context(), db.Config{URL: url})
			if err != nil {
				return err
			}
			return d.Close()
		})
	}
	require.NoError(t, group.Wait())
}

func TestANewerSchemaIsRefused(t *testing.T) {
	d := dbtest.Open(t, db.SQLite)
	d.Exec(t, "INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, 1)")
	_, err := db.Open(t.Context(), d.Config)
	require.ErrorContains(t, err, "run a newer Stile")
}

func TestBothEnginesHaveTheSameColumns(t *testing.T) {
	var schemas [2]map[string][]string
	for i, engine := range []db.Engine{db.SQLite, db.MySQL} {
		d := dbtest.Open(t, engine)
		tables, err := d.Tables(t.Context())
		require.NoError(t, err)
		schemas[i] = map[string][]string{}
		for _, table := range tables {
			rows, err := d.Readers.QueryContext(t.Context(), "SELECT * FROM "+table)
			require.NoError(t, err)
			schemas[i][table], err = rows.Columns()
			require.NoError(t, errors.Join(err, rows.Err(), rows.Close()))
		}
	}
	require.Equal(t, schemas[0], schemas[1])
}

func TestDatabaseURLs(t *testing.T) {
	config, err := db.ParseMySQL("mysql://stile:p%40ss@db.example/name?tls=true")
	require.NoError(t, err)
	require.Equal(t, []string{"stile", "p@ss", "db.example:3306", "name", "true"}, []string{config.User, config.Passwd, config.Addr, config.DBName, config.TLSConfig})
	_, err = db.ParseMySQL("stile:pass@tcp(db.example:3306)/name")
	require.NoError(t, err)
	_, err = db.ParseMySQL("postgres://stile:hunter2@db.example/name")
	require.ErrorContains(t, err, "mysql://")
	require.NotContains(t, err.Error(), "hunter2")
}
