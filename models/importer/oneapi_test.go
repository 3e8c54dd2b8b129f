package importer_test

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/crypto/bcrypt"

	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/importer"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/price"
)

func keyOf(number int) string { return fmt.Sprintf("%048d", number) }

// newAPIDatabase makes a source on the same engine as the world, with new-api's columns.
func newAPIDatabase(t *testing.T, engine db.Engine) string {
	source, driver := filepath.Join(t.TempDir(), "one-api.db"), "sqlite"
	dsn := source
	if engine == db.MySQL {
		source, driver = dbtest.EmptyMySQL(t), "mysql"
		config, err := db.ParseMySQL(source)
		require.NoError(t, err)
		dsn = config.FormatDSN()
	}
	hash := func(password string) string {
		hashed, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.MinCost)
		require.NoError(t, err)
		return string(hashed)
	}
	script := strings.NewReplacer("DEFAULT_HASH", hash("123456"), "OWN_HASH", hash("old password"), "KEY", keyOf(0)[1:], "~", "`").Replace(`
		CREATE TABLE users (id INTEGER, username TEXT, password TEXT, email TEXT, role INTEGER, status INTEGER, quota BIGINT, ~group~ TEXT, deleted_at DATETIME);
		INSERT INTO users VALUES (1, 'root', 'DEFAULT_HASH', NULL, 100, 1, 900000000000000000, 'default', NULL), (2, 'otter', 'OWN_HASH', 'o@example.com', 10, 1, 1250000, 'default', NULL),
			(3, 'Otter', 'DEFAULT_HASH', 'nonsense', 1, 1, -5, 'vip', NULL), (4, 'off line', '', '', 1, 2, 0, 'default', NULL), (5, 'gone', '', '', 1, 1, 7, 'default', '2025-01-01 00:00:00'),
			(6, 'local', 'OWN_HASH', '', 100, 1, 0, 'default', NULL);
		CREATE TABLE tokens (id INTEGER, user_id INTEGER, ~key~ TEXT, name TEXT, status INTEGER, expired_time BIGINT, remain_quota BIGINT, unlimited_quota BOOLEAN,
			model_limits_enabled BOOLEAN, model_limits TEXT, allow_ips TEXT, deleted_at DATETIME);
		INSERT INTO tokens VALUES (1, 2, 'KEY1', 'free', 1, -1, 0, 1, 0, 'ignored', NULL, NULL), (2, 2, 'KEY2', 'tight', 1, 1900000000, 500000, 0, 1, 'fast,*', '192.0.2.1', NULL),
			(3, 2, 'KEY3', 'no model', 1, -1, 0, 1, 1, '', '', NULL), (4, 2, 'KEY4', 'deleted', 1, -1, 0, 1, 0, '', '', '2025-01-01 00:00:00'),
			(5, 5, 'KEY5', 'orphan', 1, -1, 0, 1, 0, '', '', NULL), (6, 6, 'KEY6', 'namesake', 1, -1, 0, 1, 0, '', '', NULL), (7, 2, 'KEY7', 'bad address', 1, -1, 0, 1, 0, '', 'office', NULL);
		CREATE TABLE channels (id INTEGER, type INTEGER, ~key~ TEXT, status INTEGER, name TEXT, base_url TEXT, models TEXT, model_mapping TEXT, priority INTEGER, ~group~ TEXT);
		INSERT INTO channels VALUES (1, 1, '["a","b"]', 1, 'main', 'http://127.0.0.1:1', 'fast,half', '{"fast":"mini"}', 5, 'vip,default'),
			(2, 14, 'a', 1, 'vip only', 'http://127.0.0.1:1', 'claude', NULL, 0, 'vip'), (3, 36, 'a', 1, 'not deepseek here', '', 'x', '', 0, 'default');
		CREATE TABLE options (~key~ TEXT, value TEXT);
		INSERT INTO options VALUES ('ModelRatio', '{"fast":0.075,"half":1}'), ('CompletionRatio', '{"fast":4}'), ('CacheRatio', '{"fast":0.5}'),
			('ModelPrice', '{"dall-e-3":0.04,"song":0.1}')`)
	pool, err := sql.Open(driver, dsn)
	require.NoError(t, err)
	for statement := range strings.SplitSeq(script, ";") {
		_, err := pool.Exec(statement)
		require.NoError(t, err, statement)
	}
	require.NoError(t, pool.Close())
	return source
}

func TestAPanelComesOverWithoutWideningAccess(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		ctx := t.Context()
		w.AddUser(t, "local")
		job := importer.Job{Kind: importer.OneAPI, Source: newAPIDatabase(t, w.DB.Engine), DryRun: true}
		const counts = "Users +4 ~0 =0 -2, API keys +3 ~0 =0 -4, Channels +2 ~0 =0 -1, Prices +3 ~0 =0 -3"
		assert.Equal(t, counts, summary(t, w, job))
		assert.Len(t, all[account.User](t, w), 1, "a dry run changes nothing")
		job.DryRun = false
		assert.Equal(t, counts, summary(t, w, job))

		var users, keys, channels []string
		for _, user := range all[account.User](t, w)[1:] {
			balance, err := w.Ledger.Balance(ctx, user.ID)
			require.NoError(t, err)
			users = append(users, fmt.Sprintf("%s %s %s %s", user.Username, user.Role, user.Status, balance))
		}
		assert.Equal(t, []string{"root root active $1,000,000,000.00", "otter user active $2.50", "Otter-3 user active -$0.00001", "off_line user disabled $0.00"}, users)
		for name, works := range map[string]bool{"otter:old password": true, "root:123456": false, "Otter-3:123456": false, "local:old password": false} {
			name, password, _ := strings.Cut(name, ":")
			_, err := w.Accounts.SignIn(ctx, name, password, account.Client{})
			assert.Equal(t, works, err == nil, name)
		}
		for _, key := range all[apikey.Key](t, w) {
			keys = append(keys, fmt.Sprintf("%s %s %v %v %v %v", key.Name, key.Status, key.SpendCap, key.Models, key.Addresses, key.ExpiresAt != nil))
		}
		assert.Equal(t, []string{"free active <nil> [] [] false", "tight active $1.00 [fast] [192.0.2.1/32] true", "no model disabled <nil> [] [] false"}, keys)
		for _, text := range []string{keyOf(1), "sk-" + keyOf(1)} {
			_, err := apikey.WithSecret(w.DB.Read(ctx), text)
			assert.NoError(t, err)
		}
		for _, one := range all[channel.Channel](t, w) {
			channels = append(channels, fmt.Sprintf("%s %s %s %d %v %d", one.Name, one.Kind, one.Status, one.KeyCount, one.ModelMap, one.Priority))
		}
		assert.Equal(t, []string{"main openai active 2 map[fast:mini] 5", "vip only anthropic disabled 1 map[] 0"}, channels)
		assert.Equal(t, price.PlainRates{Input: 150_000, Output: 600_000, CacheRead: 75_000, CacheWrite: 150_000},
			ratesOf(t, w, "fast").Plain())
		assert.EqualValues(t, 100_000, ratesOf(t, w, "song").Charge(price.Usage{Tokens: price.Tokens{Input: 900}}))
		assert.Equal(t, price.PerImage, ratesOf(t, w, "dall-e-3").Unit)

		require.NoError(t, w.Accounts.Delete(ctx, all[account.User](t, w)[2].ID))
		assert.Equal(t, "Users +0 ~0 =4 -2, API keys +0 ~0 =3 -4, Channels +0 ~0 =2 -1, Prices +0 ~0 =3 -3", summary(t, w, job))
		assert.Empty(t, all[apikey.Key](t, w), "what was deleted here does not come back")
		w.RequireSoundBooks(t)
	})
}

func TestImportRefusesAnUnknownDatabase(t *testing.T) {
	_, err := importer.Run(t.Context(), modeltest.New(t).Stores, importer.Job{Kind: importer.OneAPI, Data: []byte("username\notter\n")})
	assert.ErrorContains(t, err, "could not be read as a one-api")
}
