package e2e

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestReadOnlyCommandsExitWithZeroAndChangeNothing(t *testing.T) {
	t.Parallel()
	s := newCommandSite(t)
	rows := []commandCase{
		{line: "", stdout: "Usage: stile <command>"},
		{line: "--help", stdout: "Usage: stile <command>"},
		{line: "-h", stdout: "Usage: stile <command>"},
		{line: "version", stdout: "stile "},
		{line: "version --data-dir missing", env: "STILE_TIMEZONE=Mars", stdout: "stile "},
		{line: "mode", stdout: "normal\n"},
		{line: "mode", env: "STILE_TIMEZONE= STILE_ENV= STILE_LOG_LEVEL=", stdout: "normal\n"},
		{line: "feature list", stdout: "registration"},
		{line: "check", stdout: "The books add up"},
		{line: "import users - --dry-run", stdin: "username,balance\nlynx,5\n", stdout: "nothing was changed"},
	}
	for _, command := range []string{
		"serve", "demo", "user add", "user reset", "feature list", "feature set", "feature reset",
		"mode", "check", "agent", "import", "backup", "restore", "copy", "version",
	} {
		rows = append(rows, commandCase{line: command + " --help", stdout: "Usage: stile " + command})
	}
	s.eachUnchanged(t, rows, func(t *testing.T, row commandCase) { s.expect(t, 0, row) })
}

func TestWritingCommandsExitWithZeroAndSayWhatTheyDid(t *testing.T) {
	t.Parallel()
	s := newCommandSite(t)
	s.Run("backup", "first.db")
	password := strings.Repeat(plantedSecret, 2) + "\n"
	for _, row := range []commandCase{
		{line: "user add lynx --root --password-stdin", stdin: password, stdout: "Added lynx as root.\n"},
		{line: "user reset OTTER --password-stdin", stdin: password, stdout: "Reset otter, who is active.\n"},
		{line: "feature set tickets coming-soon", stdout: "tickets coming_soon\n"},
		{line: "feature reset", stdout: "Restored the default states.\n"},
		{line: "mode test --allow-test-mode", stdout: "test\n"},
		{line: "import users -", stdin: "username\nheron\n", stdout: "Users: 1 added"},
		{line: "backup second.db", stdout: "Wrote second.db."},
		{line: "restore first.db", stdout: "Restored first.db.\n"},
	} {
		t.Run(row.line, func(t *testing.T) {
			before := s.state(t)
			s.expect(t, 0, row)
			assert.NotEqual(t, before, s.state(t))
		})
	}
}
