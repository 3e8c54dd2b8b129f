package e2e

import (
	"bytes"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/models/db"
)

// plantedSecret is the password, key or token in every case that gives one. No command may print it.
const plantedSecret = "hunter2"

// commandCase is one run of the binary. Its arguments and its settings are split at spaces.
type commandCase struct {
	line, env, stdin string
	// stdout and stderr must appear there. An empty one means that nothing may be printed there.
	stdout, stderr string
}

// commandSite is an installation with one user and no server. Commands run in its data folder.
type commandSite struct{ *harness.Server }

func newCommandSite(t *testing.T) commandSite {
	t.Helper()
	s := harness.New(t, "STILE_SECRET_KEY="+harness.SecretKey)
	// Temporary files go where a leftover is noticed.
	s.Env = append(s.Env, "TMPDIR="+s.DataDir)
	s.Run("user", "add", "otter")
	return commandSite{s}
}

func (s commandSite) addFile(t *testing.T, name, text string) {
	t.Helper()
	require.NoError(t, os.WriteFile(filepath.Join(s.DataDir, name), []byte(text), 0o600))
}

// expect runs a case, checks its exit code and output, and gives its standard error.
func (s commandSite) expect(t *testing.T, code int, row commandCase) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	command := s.Command(strings.Fields(row.line)...)
	command.Env = append(command.Env, strings.Fields(row.env)...)
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(row.stdin), &stdout, &stderr
	require.NoError(t, command.Start())
	// A server that should have been refused would run for ever.
	watchdog := time.AfterFunc(harness.Patience, func() { _ = command.Process.Kill() })
	defer watchdog.Stop()
	err := command.Wait()
	assert.Equal(t, code, command.ProcessState.ExitCode(), "%v: %s", err, &stderr)

	assertPrinted(t, "standard output", row.stdout, stdout.String())
	assertPrinted(t, "standard error", row.stderr, stderr.String())
	return stderr.String()
}

func assertPrinted(t *testing.T, stream, want, printed string) {
	t.Helper()
	if want == "" {
		assert.Empty(t, printed, stream)
	}
	assert.Contains(t, printed, want, stream)
	for _, private := range []string{plantedSecret, harness.SecretKey, harness.AdminToken, "goroutine ", ".go:"} {
		assert.NotContains(t, printed, private, stream)
	}
}

// refuses requires each case to exit with 1 and one line on standard error, and to change nothing.
func (s commandSite) refuses(t *testing.T, rows []commandCase) {
	t.Helper()
	s.eachUnchanged(t, rows, func(t *testing.T, row commandCase) {
		assert.Regexp(t, `^stile: \S[^\n]*\n$`, s.expect(t, 1, row))
	})
}

func (s commandSite) eachUnchanged(t *testing.T, rows []commandCase, check func(t *testing.T, row commandCase)) {
	t.Helper()
	before := s.state(t)
	for _, row := range rows {
		t.Run(strings.TrimSpace(row.env+" "+row.line), func(t *testing.T) {
			check(t, row)
			after := s.state(t)
			assert.Equal(t, before, after)
			before = after
		})
	}
}

// state lists the data folder's files and the database's rows, but for the locks that any command takes.
func (s commandSite) state(t *testing.T) []string {
	t.Helper()
	var lines []string
	err := fs.WalkDir(os.DirFS(s.DataDir), ".", func(path string, _ fs.DirEntry, err error) error {
		if !strings.HasSuffix(path, ".lock") {
			lines = append(lines, path)
		}
		return err
	})
	require.NoError(t, err)

	d, err := db.Connect(t.Context(), db.Config{Path: filepath.Join(s.DataDir, "stile.db")})
	require.NoError(t, err)
	defer d.Close()
	tables, err := d.Tables(t.Context())
	require.NoError(t, err)
	for _, table := range slices.DeleteFunc(tables, func(table string) bool { return table == "locks" }) {
		var rows []map[string]any
		require.NoError(t, d.Read(t.Context()).Table(table).Find(&rows).Error)
		for _, row := range rows {
			lines = append(lines, fmt.Sprint(table, row))
		}
	}
	return lines
}

// refusingPanel refuses every token on a port on loopback, and gives its host and port.
func refusingPanel(t *testing.T) string {
	t.Helper()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, `{"error":{"code":"unauthorized"}}`, http.StatusUnauthorized)
	}))
	t.Cleanup(server.Close)
	return server.Listener.Addr().String()
}

// deadDatabase hangs up on every connection to a port on loopback, and gives its host and port.
func deadDatabase(t *testing.T) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			connection, err := listener.Accept()
			if err != nil {
				return
			}
			_ = connection.Close()
		}
	}()
	return listener.Addr().String()
}
