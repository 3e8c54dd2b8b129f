package channel_test

import (
	"bytes"
	"encoding/hex"
	"io/fs"
	"os"
	"testing"

	"github.com/pressly/goose/v3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/migrations"
	"github.com/stile-console/stile/models/backup"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/modeltest"
)

// releasedSchema gives a database as the first release left it.
func releasedSchema(t *testing.T, engine db.Engine) (*db.DB, db.Config) {
	config, dialect := db.Config{Path: t.TempDir() + "/stile.db"}, goose.DialectSQLite3
	if engine == db.MySQL {
		config, dialect = db.Config{URL: dbtest.EmptyMySQL(t)}, goose.DialectMySQL
	}
	d, err := db.Connect(t.Context(), config)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, d.Close()) })
	files, err := fs.Sub(migrations.Files, string(engine))
	require.NoError(t, err)
	provider, err := goose.NewProvider(dialect, d.Writers, files)
	require.NoError(t, err)
	_, err = provider.UpTo(t.Context(), 7)
	require.NoError(t, err)
	return d, config
}

func TestAnUpgradeKeepsAChannelsAddressAndKeyPrint(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		old, config := releasedSchema(t, d.Engine)
		const stored = nowhere + "/embeddings"
		_, err := old.Writers.Exec(`INSERT INTO channels
			(name, kind, base_url, sealed_keys, key_count, models, model_map,
			priority, promotion, rpm, status, version, created_at)
			VALUES ('old', 'openai', ?, ?, 1, '["m"]', '{}', 0, FALSE, 0, 'active', 1, ?)`,
			stored, string(d.Box.Seal(`["k"]`)), dbtest.Start)
		require.NoError(t, err)
		d.Config.Path, d.Config.URL = config.Path, config.URL
		w := modeltest.Open(t, d.Replica(t))
		requireUnchanged := func() {
			upstream, err := w.Channels.Upstream(t.Context(), 1)
			require.NoError(t, err)
			require.Equal(t, stored+"/v1", upstream.URL)
			keyPrint := hex.EncodeToString(d.Box.Derive("key print " + stored + "/v1 k")[:8])
			require.Equal(t, keyPrint, upstream.Credentials[0].KeyPrint)
			require.Equal(t, channel.BodyValues{}, upstream.BodySet)
			require.Equal(t, []string{}, upstream.HeaderNames)
		}
		requireUnchanged()
		_, err = w.Channels.Update(t.Context(), 1, channel.Input{BaseURL: new(stored)})
		require.NoError(t, err)
		requireUnchanged()
	})
}

func withEverySetting() channel.Input {
	return channel.Input{
		ExactURL: new(true), Auth: new(channel.APIKeyAuth), Headers: &map[string]string{"X-Token": "header-hush"},
		BodySet: &channel.BodyValues{"a.b": []byte(`"é"`)}, BodyDrop: &[]string{"c"},
		ProxyURL: new("socks5://ann:proxy-hush@127.0.0.1:1080"),
	}
}

func TestTheMigrationOfChannelFieldsCanRunAgainOnMySQL(t *testing.T) {
	old, config := releasedSchema(t, db.MySQL)
	d := dbtest.Open(t, db.SQLite)
	d.Config.Path, d.Config.URL = "", config.URL
	w := modeltest.Open(t, d.Replica(t))
	id := add(t, w, "a", withEverySetting(), "k")
	before, err := w.Channels.Get(t.Context(), id)
	require.NoError(t, err)

	_, err = old.Writers.Exec("DELETE FROM goose_db_version WHERE version_id >= 8")
	require.NoError(t, err)
	d.Replica(t)
	after, err := w.Channels.Get(t.Context(), id)
	require.NoError(t, err)
	assert.Equal(t, before, after)
}

func TestChannelSecretsAreSealedAndSurviveABackup(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		id := add(t, w, "a", withEverySetting(), "key-hush")
		saved, err := w.Channels.Update(t.Context(), id, channel.Input{BaseURL: new(nowhere + "?sig=query-hush")})
		require.NoError(t, err)
		copied := dbtest.Open(t, db.SQLite)
		copied.Config.Path = t.TempDir() + "/backup.db"
		require.NoError(t, backup.Write(t.Context(), w.DB, copied.Config.Path, func(string, int64, int64) {}))
		file, err := os.ReadFile(copied.Config.Path)
		require.NoError(t, err)
		assert.False(t, bytes.Contains(file, []byte("-hush")), "a secret is stored in the clear")

		upstream, err := modeltest.Open(t, copied.Replica(t)).Channels.Upstream(t.Context(), id)
		require.NoError(t, err)
		assert.Equal(t, saved, upstream.Channel)
		assert.Equal(t, []string{"header-hush", "key-hush", "proxy-hush", "query-hush"}, upstream.Secrets())
	})
}
