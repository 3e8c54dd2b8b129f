//go:build clients

package clients

import (
	"context"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/sjson"

	"github.com/stile-console/stile/e2e/harness"
)

const loggedBytes = 3000

// quietCodex is the user's own config.toml, on top of which the page's profile has to work.
const quietCodex = `check_for_update_on_startup = false

[analytics]
enabled = false

[feedback]
enabled = false
`

// quietGemini are the user's own settings, which go into the file that the page has them write.
var quietGemini = []string{
	"general.enableAutoUpdate",
	"general.enableAutoUpdateNotification",
	"privacy.usageStatisticsEnabled",
	"telemetry.enabled",
}

// computer is where a user runs an agent: a fresh home, with a project that holds the note.
type computer struct {
	t         *testing.T
	home      string
	variables []string
}

// outcome is what an agent printed, and how it ended.
type outcome struct {
	stdout, stderr string
	err            error
}

func newComputer(t *testing.T, note string) *computer {
	agents := filepath.Join(harness.Repository(), "e2e", "clients", "node_modules", ".bin")
	require.DirExists(t, agents, "run make test-clients")
	home := t.TempDir()
	c := &computer{t: t, home: home, variables: []string{
		"HOME=" + home,
		"TMPDIR=" + t.TempDir(),
		"PATH=" + agents + string(os.PathListSeparator) + os.Getenv("PATH"),
		"TZ=UTC",
		"CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC=1",
		"DISABLE_AUTOUPDATER=1",
		"DISABLE_TELEMETRY=1",
	}}
	c.save("~/.codex/config.toml", quietCodex)
	c.save("~/project/"+noteFile, note+"\n")
	return c
}

func (c *computer) save(path, text string) {
	c.t.Helper()
	below, isInHome := strings.CutPrefix(path, "~/")
	require.True(c.t, isInHome, path)
	if strings.HasSuffix(path, "/.gemini/settings.json") {
		text = c.turnOff(text, quietGemini)
	}
	path = filepath.Join(c.home, below)
	require.NoError(c.t, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(c.t, os.WriteFile(path, []byte(text), 0o600))
}

func (c *computer) turnOff(settings string, paths []string) string {
	for _, path := range paths {
		var err error
		settings, err = sjson.Set(settings, path, false)
		require.NoError(c.t, err)
	}
	return settings
}

// paste saves each snippet that names a file, and runs the last in a shell.
// The arguments go after its last command, so that the agent does one task and ends.
func (c *computer) paste(snippets []snippet, arguments string) outcome {
	c.t.Helper()
	files, command := snippets[:len(snippets)-1], snippets[len(snippets)-1]
	for _, file := range files {
		c.save(file.place, file.code)
	}
	require.Equal(c.t, "Shell", command.place)
	return c.run(command.code + " " + arguments)
}

func (c *computer) run(script string) outcome {
	c.t.Helper()
	requireOnlyLoopback(c.t)
	ctx, cancel := context.WithTimeout(c.t.Context(), 2*harness.Patience)
	defer cancel()

	var stdout, stderr strings.Builder
	shell := exec.CommandContext(ctx, "sh", "-c", script)
	shell.Dir = filepath.Join(c.home, "project")
	shell.Env = c.variables
	shell.Stdout, shell.Stderr = &stdout, &stderr
	// An agent that hangs must go together with its shell.
	shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	shell.Cancel = func() error { return syscall.Kill(-shell.Process.Pid, syscall.SIGKILL) }
	err := shell.Run()

	printed := stderr.String() + stdout.String()
	c.t.Logf("the agent printed:\n%s", printed[max(0, len(printed)-loggedBytes):])
	require.NoError(c.t, ctx.Err(), "the agent did not end")
	return outcome{stdout: strings.TrimSpace(stdout.String()), stderr: stderr.String(), err: err}
}

func requireOnlyLoopback(t *testing.T) {
	t.Helper()
	interfaces, err := net.Interfaces()
	require.NoError(t, err)
	var names []string
	for _, one := range interfaces {
		names = append(names, one.Name)
	}
	require.Equal(t, []string{"lo"}, names, "an agent may only run where make test-clients puts it")
}
