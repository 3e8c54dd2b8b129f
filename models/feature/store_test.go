package feature_test

import (
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/feature"
)

func storedRows(t *testing.T, d *dbtest.Database) map[string]string {
	rows, err := db.ReadSettings(d.Read(t.Context()))
	require.NoError(t, err)
	delete(rows, "policy_version")
	return rows
}

func TestStatesAreStoredAsDesigned(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		store := feature.NewStore(d.DB, feature.Baseline{})
		apply(t, store, states("web_chat", "hidden", "tickets", "coming_soon", "registration", "enabled", "relay", "enabled"))
		apply(t, store, states("tickets", "disabled"))
		assert.Equal(t, map[string]string{
			"feature_disable_web_chat": "true", "feature_state_web_chat": "hidden", "feature_disable_tickets": "true", "feature_disable_registration": "false",
		}, storedRows(t, d))

		apply(t, feature.NewStore(d.DB, feature.Baseline{Offline: true}), states("web_chat", "enabled"))
		assert.Equal(t, "false", storedRows(t, d)["feature_disable_web_chat"], "a command cannot see the server's environment")

		apply(t, store, feature.Change{Mode: new("maintenance"), Audiences: map[string]string{"relay": "entitled"}})
		_, err := store.RestoreDefaults(t.Context(), feature.Edit{})
		require.NoError(t, err)
		assert.Equal(t, map[string]string{"operational_mode": "maintenance", "feature_audience_relay": "entitled"}, storedRows(t, d))
	})
}

func TestEditsInSQLCount(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		store := feature.NewStore(d.DB, feature.Baseline{})
		d.Exec(t, `INSERT INTO app_settings (name, value) VALUES ('feature_disable_web_chat', ' YES '), ('feature_disable_registration', 'Off'),
			('feature_disable_tickets', 'maybe'), ('feature_state_relay', 'hidden'), ('feature_disable_admin_settings', 'true'), ('operational_mode', 'test')`)
		require.NoError(t, store.Refresh(t.Context()))
		policy := store.Policy()
		assert.Equal(t, "disabled from override", rowOf(policy, feature.WebChat))
		assert.Equal(t, "enabled from override", rowOf(policy, feature.Registration))
		assert.Equal(t, "hidden from override", rowOf(policy, feature.Tickets))
		assert.Equal(t, "enabled from default", rowOf(policy, feature.Relay))
		assert.Equal(t, feature.Normal, policy.Mode, "test mode is not allowed in prod")
		assert.Len(t, policy.Warnings, 3)

		d.Exec(t, "ALTER TABLE app_settings RENAME TO away")
		assert.Error(t, store.Refresh(t.Context()))
		assert.Same(t, policy, store.Policy(), "the last good snapshot stays")
		d.Exec(t, "ALTER TABLE away RENAME TO app_settings")
	})
}

func TestABadChangeNamesWhatIsValidAndChangesNothing(t *testing.T) {
	d := dbtest.Open(t, db.SQLite)
	store := feature.NewStore(d.DB, feature.Baseline{})
	for want, change := range map[string]feature.Change{
		"web_chat, web_announcements":            states("relay", "hidden", "web_cat", "hidden"),
		"enabled, coming_soon, disabled, hidden": states("relay", "off"),
		"normal, maintenance, test":              {Mode: new("down")},
		"STILE_ALLOW_TEST_MODE":                  {Mode: new("test")},
		"has no audience":                        {Audiences: map[string]string{"billing": "entitled"}},
	} {
		_, err := store.Apply(t.Context(), change)
		assert.ErrorContains(t, err, want)
		assert.Empty(t, storedRows(t, d))
	}
}

func TestOfEditorsWithOneVersionOnlyOneWins(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		var won atomic.Int64
		var editors sync.WaitGroup
		for _, capability := range feature.BuiltIn()[:8] {
			editors.Go(func() {
				change := states(string(capability.Key), "hidden")
				change.Version = new(int64)
				if _, err := feature.NewStore(d.DB, feature.Baseline{}).Apply(t.Context(), change); err == nil {
					won.Add(1)
				} else {
					assert.ErrorIs(t, err, feature.ErrStale)
				}
			})
		}
		editors.Wait()
		assert.EqualValues(t, 1, won.Load())
		assert.Len(t, storedRows(t, d), 2)
	})
}

func TestHistoryRestoresAnyVersion(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		store := feature.NewStore(d.DB, feature.Baseline{})
		apply(t, store, states("web_chat", "hidden"))
		first := storedRows(t, d)
		apply(t, store, feature.Change{Mode: new("maintenance"), Reason: "disk swap", States: map[string]string{"web_chat": "enabled"}})
		history, err := store.History(t.Context(), "disk", db.Paging{})
		require.NoError(t, err)
		require.Len(t, history.Items, 1)
		assert.Len(t, store.Differences(history.Items[0]), 2)

		for number, want := range []map[string]string{{}, first} {
			policy, err := store.Restore(t.Context(), int64(number), feature.Edit{})
			require.NoError(t, err)
			assert.Equal(t, want, storedRows(t, d))
			assert.EqualValues(t, 3+number, policy.Version)
		}
	})
}

func TestSchedulesFireOnceAcrossReplicasAndRestarts(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		store, at := feature.NewStore(d.DB, feature.Baseline{}), func(hour int) time.Time { return dbtest.Start.Add(time.Duration(hour) * time.Hour) }
		require.NoError(t, store.ScheduleState(t.Context(), "web_chat", "hidden", at(1), ""))
		require.NoError(t, store.ScheduleMaintenance(t.Context(), at(2), at(3), "New disks"))
		require.NoError(t, store.ScheduleState(t.Context(), "relay", "hidden", at(4), ""))
		assert.ErrorContains(t, store.ScheduleMaintenance(t.Context(), at(1), at(5), ""), "overlaps")
		require.NoError(t, store.CancelSchedule(t.Context(), store.Policy().Schedules[2].ID))
		tickOnFreshReplicas := func(hour int) *feature.Policy {
			d.Clock.Set(at(hour))
			var replicas sync.WaitGroup
			for range 3 {
				replica := feature.NewStore(d.Replica(t).DB, feature.Baseline{})
				replicas.Go(func() { assert.NoError(t, replica.Tick(t.Context())) })
			}
			replicas.Wait()
			require.NoError(t, store.Refresh(t.Context()))
			return store.Policy()
		}
		policy := tickOnFreshReplicas(1)
		assert.Equal(t, "hidden from override", rowOf(policy, feature.WebChat))
		_, announced := policy.Window(feature.Waiting)
		assert.True(t, announced)
		policy = tickOnFreshReplicas(2)
		assert.Equal(t, "maintenance New disks", string(policy.Mode)+" "+policy.Message)
		policy = tickOnFreshReplicas(5)
		assert.Equal(t, feature.Normal, policy.Mode)
		assert.Equal(t, "enabled from default", rowOf(policy, feature.Relay))
		assert.EqualValues(t, 3, policy.Version, "one change, one start and one end")
	})
}
