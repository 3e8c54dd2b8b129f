package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCommandLineRefusesWhatItCannotParse(t *testing.T) {
	t.Parallel()
	newCommandSite(t).refuses(t, []commandCase{
		{line: "frobnicate", stderr: "unexpected argument frobnicate"},
		{line: "serv", stderr: `"serve"`},
		{line: "version now", stderr: "unexpected argument now"},
		{line: "check --fix", stderr: "unknown flag --fix"},
		{line: "check --data-dir", stderr: "--data-dir"},
		{line: "user", stderr: `"add", "reset"`},
		{line: "user add", stderr: "<name>"},
		{line: "user add lynx --password=" + plantedSecret, stderr: "unknown flag --password"},
		{line: "user reset", stderr: "<name>"},
		{line: "feature", stderr: `"list", "set", "reset"`},
		{line: "feature set tickets", stderr: "<state>"},
		{line: "import users", stderr: "<source>"},
		{line: "import cats cats.csv", stderr: `"one-api","prices","users","grants"`},
		{line: "backup", stderr: "<file>"},
		{line: "restore", stderr: "<file>"},
		{line: "copy", stderr: "missing flags: --to"},
	})
}

func TestCommandsRefuseAWrongSetting(t *testing.T) {
	t.Parallel()
	s := newCommandSite(t)
	s.addFile(t, "plain-file", "")
	taken, database := refusingPanel(t), deadDatabase(t)
	otherKey := "STILE_SECRET_KEY=" + strings.Repeat(plantedSecret, 5)
	onMySQL := "STILE_DATABASE_URL=mysql://otter:" + plantedSecret + "@" + database + "/stile"
	s.refuses(t, []commandCase{
		{line: "serve --addr " + taken, stderr: "STILE_ADDR: "},
		{line: "serve --admin-token " + plantedSecret, stderr: "STILE_ADMIN_TOKEN: it needs 24 or more characters"},
		{line: "serve --public-url https://otter:" + plantedSecret + "@stile.example", stderr: "STILE_PUBLIC_URL: "},
		{line: "serve --data-dir new --timezone Mars", stderr: `STILE_TIMEZONE: "Mars" is not a time zone`},
		{line: "serve --data-dir plain-file", stderr: "STILE_DATA_DIR: "},
		{line: "serve", env: otherKey, stderr: "STILE_SECRET_KEY: this is not the secret key"},
		{line: "serve", env: onMySQL + " STILE_SECRET_KEY=", stderr: "STILE_SECRET_KEY: it is required with MySQL"},
		{line: "demo --addr " + taken, stderr: "STILE_ADDR: "},
		{line: "demo --timezone Mars", stderr: "STILE_TIMEZONE: "},
		{line: "check", env: "STILE_SECRET_KEY=", stderr: "the database was made with a secret key"},
		{line: "check", env: "STILE_SECRET_KEY=" + plantedSecret, stderr: "STILE_SECRET_KEY: "},
		{line: "check", env: onMySQL, stderr: "STILE_DATABASE_URL: connect to MySQL at " + database},
		{line: "user add lynx", env: otherKey, stderr: "this is not the secret key"},
		{line: "mode maintenance", env: "STILE_ENV=staging", stderr: "STILE_ENV: "},
		{line: "backup out.db", env: "STILE_LOG_LEVEL=loud", stderr: "STILE_LOG_LEVEL: "},
		{line: "backup out.db", env: onMySQL, stderr: "STILE_DATABASE_URL: "},
	})
}

func TestUserCommandsRefuseBadNamesAndPasswords(t *testing.T) {
	t.Parallel()
	newCommandSite(t).refuses(t, []commandCase{
		{line: "user add OTTER --root", stderr: "taken"},
		{line: "user add lynx,heron", stderr: "username: Use letters, digits"},
		{line: "user add " + strings.Repeat("x", 65), stderr: "username: "},
		{line: "user add lynx --password-stdin", stdin: plantedSecret + "\n", stderr: "password: "},
		{line: "user add heron --password-stdin", stderr: "password: "},
		{line: "user reset lynx", stderr: `there is no user named "lynx"`},
		{line: "user reset otter --password-stdin", stdin: plantedSecret + "\n", stderr: "password: "},
	})
}

func TestPolicyCommandsRefuseUnknownAndLockedValues(t *testing.T) {
	t.Parallel()
	newCommandSite(t).refuses(t, []commandCase{
		{line: "feature set web_cat hidden", stderr: "web_cat"},
		{line: "feature set tickets off", stderr: "enabled, coming_soon, disabled, hidden"},
		{line: "feature set billing enabled --self-mode", stderr: "billing is locked off by self mode."},
		{line: "mode down", stderr: "normal, maintenance, test"},
		{line: "mode test", stderr: "STILE_ALLOW_TEST_MODE=true"},
	})
}

func TestImportRefusesABadSourceWhole(t *testing.T) {
	t.Parallel()
	s := newCommandSite(t)
	s.addFile(t, "users.csv", "username,balance\nlynx,5\nheron,lots\n")
	panel := "mysql://otter:" + plantedSecret + "@" + deadDatabase(t) + "/panel"
	s.refuses(t, []commandCase{
		{line: "import users missing.csv", stderr: "missing.csv: no such file"},
		{line: "import users users.csv", stderr: "nothing was imported: Row 3, balance: "},
		{line: "import users users.csv --dry-run", stderr: "Row 3, balance: "},
		{line: "import users -", stdin: "email\nlynx@example.com\n", stderr: "username"},
		{line: "import prices -", stdin: `{"mini":`, stderr: "not valid JSON"},
		{line: "import grants -", stdin: "username,node,protocol\notter,tokyo,trojan\n", stderr: `no node named "tokyo"`},
		{line: "import one-api missing.db", stderr: "nothing was imported: "},
		{line: "import one-api users.csv", stderr: "could not be read as a one-api or new-api database"},
		{line: "import one-api " + panel, stderr: "nothing was imported: "},
	})
}

func TestBackupCommandsRefuseAndKeepTheData(t *testing.T) {
	t.Parallel()
	s := newCommandSite(t)
	s.Run("backup", "good.db")
	// A restore that went through would now show as a change.
	s.Run("mode", "maintenance")
	s.addFile(t, "notes.txt", strings.Repeat("no database\n", 100))
	require.NoError(t, os.Mkdir(filepath.Join(s.DataDir, "empty"), 0o700))
	target := "otter:" + plantedSecret + "@" + deadDatabase(t) + "/stile"
	s.refuses(t, []commandCase{
		{line: "backup good.db", stderr: "good.db exists already"},
		{line: "backup stile.db", stderr: "stile.db exists already"},
		{line: "backup missing/out.db", stderr: "no such file or directory"},
		{line: "backup out.db --data-dir missing", stderr: "STILE_DATA_DIR: "},
		{line: "backup out.db --data-dir empty", stderr: "STILE_DATA_DIR: "},
		{line: "restore missing.db", stderr: "nothing was restored: open missing.db"},
		{line: "restore notes.txt", stderr: "nothing was restored: notes.txt is not a whole Stile backup"},
		{line: "restore good.db --secret-key " + plantedSecret, stderr: "STILE_SECRET_KEY: "},
		{line: "restore good.db --secret-key " + strings.Repeat(plantedSecret, 5), stderr: "another secret key"},
		{line: "restore good.db --database-url mysql://" + target, stderr: "nothing was restored: connect to MySQL"},
		{line: "copy --to other.db", stderr: "--to: the database URL must look like mysql://"},
		{line: "copy --to postgres://" + target, stderr: "--to: the database URL must look like mysql://"},
		{line: "copy --to mysql://" + target, stderr: "--to: connect to MySQL"},
		{line: "copy --data-dir empty --to mysql://" + target, stderr: "STILE_DATA_DIR: "},
	})
}

func TestAgentRefusesBadArgumentsBeforeItStarts(t *testing.T) {
	t.Parallel()
	panel := refusingPanel(t)
	withToken := "agent --token " + plantedSecret
	complete := withToken + " --url http://" + panel
	newCommandSite(t).refuses(t, []commandCase{
		{line: withToken, stderr: "missing flags: --url"},
		{line: "agent --url http://" + panel, env: "STILE_AGENT_TOKEN=", stderr: "missing flags: --token"},
		{line: withToken + " --url " + panel, stderr: "--url: it must look like"},
		{line: withToken + " --url ftp://" + panel, stderr: "--url: it must look like"},
		{line: withToken + " --url http://otter:" + plantedSecret + "@" + panel, stderr: "--url: it must look like"},
		{line: complete + " --listen 127.0.0.1:9000", stderr: "--listen: it must be an IP address"},
		{line: complete + " --interval 99ms", stderr: "--interval: it must be from 100ms to 30s"},
		{line: complete + " --interval 31s", stderr: "--interval: it must be from 100ms to 30s"},
		{line: complete + " --interval soon", stderr: "--interval"},
		{line: complete + " --forward-allow-private lan", stderr: "STILE_FORWARD_ALLOW_PRIVATE: "},
		{line: complete + " --log-level loud", stderr: "STILE_LOG_LEVEL: "},
	})
}

func TestAgentExitsWhenThePanelRefusesItsToken(t *testing.T) {
	t.Parallel()
	const cause = "stile: the panel refused the token\n"
	stderr := newCommandSite(t).expect(t, 1, commandCase{
		line: "agent --listen 127.0.0.1 --url http://" + refusingPanel(t), env: "STILE_AGENT_TOKEN=" + plantedSecret,
		stderr: cause,
	})
	assert.True(t, strings.HasSuffix(stderr, "\n"+cause), "the cause follows the log: %s", stderr)
}
