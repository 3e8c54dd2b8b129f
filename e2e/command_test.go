package e2e

import (
	"database/sql"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mxschmitt/playwright-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/simplifiedchinese"

	"github.com/stile-console/stile/e2e/harness"
)

func TestAWrongSettingStopsTheStartAndIsNamed(t *testing.T) {
	for _, setting := range []string{
		"STILE_ADDR=127.0.0.1:http-ish", "STILE_SECRET_KEY=short", "STILE_PUBLIC_URL=stile.example.com", "STILE_ADMIN_TOKEN=short", "STILE_ENV=staging",
		"STILE_MODE=down", "STILE_MODE=test", "STILE_FEATURES=web_cat=hidden", "STILE_FEATURES=web_chat=off", "STILE_SELF_MODE=maybe", "STILE_ALLOW_PRIVATE=lan",
		"STILE_FORWARD_ALLOW_PRIVATE=lan", "STILE_TRUSTED_PROXIES=nginx", "STILE_TIMEZONE=Mars/Olympus", "STILE_LOG_LEVEL=loud",
		"STILE_UPSTREAM_TIMEOUT=300", "STILE_CLIENT_TIMEOUT=0s",
	} {
		name, _, _ := strings.Cut(setting, "=")
		assert.Regexp(t, "^stile: "+name+": .*\n$", harness.New(t, setting).Fails("serve"))
	}
	for _, url := range []string{"postgres://user:hunter2@127.0.0.1:1/stile", "mysql://user:hunter2@127.0.0.1:1/stile"} {
		output := harness.New(t, "STILE_DATABASE_URL="+url, "STILE_SECRET_KEY="+harness.SecretKey).Fails("serve")
		assert.Contains(t, output, "STILE_DATABASE_URL")
		assert.NotContains(t, output, "hunter2")
	}
}

func TestADatabaseOpensOnlyWithItsKeyAndForOneServer(t *testing.T) {
	s := harness.Start(t)
	assert.Contains(t, s.Fails("serve", "--addr", "127.0.0.1:0"), "a server is running")
	s.Process().Stop()
	assert.Contains(t, s.Fails("serve", "--secret-key", harness.SecretKey), "not the secret key")
	require.NoError(t, os.Remove(filepath.Join(s.DataDir, "secret.key")))
	assert.Contains(t, s.Fails("serve"), "was made with a secret key")
}

func TestCommandsAndAServerMayAllBeTheFirstToStart(t *testing.T) {
	s := harness.New(t)
	commands := []*harness.Process{s.Spawn("user", "add", "one"), s.Spawn("user", "add", "two"), s.Spawn("user", "add", "three")}
	s.Serve()
	for _, command := range commands {
		require.NoError(t, command.Wait(), command.Output())
	}
	assert.Len(t, s.Admin(http.MethodGet, "/users", nil).JSON("items").Array(), 3)
	s.Run("check")
}

func TestUsersAreAddedAndLetBackInByCommand(t *testing.T) {
	s := harness.New(t)
	add := s.Command("user", "add", "keeper", "--root", "--password-stdin")
	add.Stdin = strings.NewReader(harness.Password + "\r\n")
	require.NoError(t, add.Run())
	assert.Contains(t, s.Fails("user", "add", "Keeper"), "taken")
	assert.NotContains(t, s.Serve().Process().Output(), "/setup")
	root := s.SignIn("keeper")
	require.Equal(t, "/admin", root.Path())
	_, password, _ := strings.Cut(strings.TrimSpace(s.Run("user", "reset", "keeper")), "Password: ")
	root.Visit("/admin")
	require.Equal(t, "/login", root.Path())
	require.Equal(t, "/admin", root.SignIn("keeper", password).Path())
}

func TestAnOldKeyIsChargedCorrectlyAfterAnImport(t *testing.T) {
	s, source, key := harness.Start(t), filepath.Join(t.TempDir(), "one-api.db"), strings.Repeat("aB3", 16)
	panel, err := sql.Open("sqlite", source)
	require.NoError(t, err)
	_, err = panel.Exec(`
		CREATE TABLE users AS SELECT 2 id, 'otter' username, '' password, 1 role, 1 status, 1250000 quota;
		CREATE TABLE tokens AS SELECT 1 id, 2 user_id, '` + key + `' key, 1 status, -1 expired_time, 1 unlimited_quota;
		CREATE TABLE channels AS SELECT 1 id, 1 type, 'k' key, 1 status, 'main' name, '` + fixedUpstream(t) + `' base_url, 'mini' models;
		CREATE TABLE options AS SELECT 'ModelRatio' key, '{"mini":0.075}' value UNION SELECT 'CompletionRatio', '{"mini":4}'`)
	require.NoError(t, err)
	require.NoError(t, panel.Close())
	assert.Contains(t, s.Run("import", "one-api", source, "--dry-run"), "nothing was changed")
	assert.Contains(t, s.Run("import", "one-api", source), "API keys: 1 added")
	harness.Eventually(t, "the server sees the import", func() bool { return strings.Contains(s.Call(key, http.MethodGet, "/v1/models", nil).Body, "mini") })
	askThroughSDK(t, s, "sk-"+key, "mini")
	assert.EqualValues(t, 2_500_000-450, s.Call(key, http.MethodGet, "/api/usage/windows", nil).JSON("balance_usd_micros").Int())
}

func TestATableIsPreviewedAndThenImportedInTheBrowser(t *testing.T) {
	s := harness.Start(t)
	root := s.SignIn(s.AddUser("root").Name).Expect(http.StatusUnprocessableEntity)
	root.Submit("Import")
	preview := func(text string) {
		data, err := simplifiedchinese.GBK.NewEncoder().Bytes([]byte(text))
		require.NoError(t, err)
		root.Must(root.Page.Locator("#import-users [type=file]").SetInputFiles(playwright.InputFile{Name: "users.csv", MimeType: "text/csv", Buffer: data}))
		root.Must(root.Page.Locator("#import-users [data-form-end] button").Click())
	}
	preview("用户名;余额\n水獭;很多\n")
	root.Sees(`Row 2, balance: "很多" is not an amount`)
	preview("用户名;余额\n水獭;12,50\n")
	root.Sees("This is a preview")
	assert.Len(t, s.Admin(http.MethodGet, "/users", nil).JSON("items").Array(), 1)
	root.Click("Import this file")
	root.Sees("Imported.")
	root.Submit("Users")
	root.Must(root.That("tr:has-text('水獭')").ToContainText("$12.50"))
}
