// Package harness runs the real binary, and drives it as programs and browsers do.
package harness

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/db/dbtest"
)

const (
	// AdminToken is the admin token of every server that the harness starts.
	AdminToken = "admin-token-of-the-e2e-suite"
	// SecretKey is a key for servers that must share one.
	SecretKey = "secret-key-of-the-e2e-suite-0123456789"
	// Patience bounds a wait for something that is bound to happen. It is no measure of speed.
	Patience = 60 * time.Second
)

// Main is the TestMain of a suite.
func Main(m *testing.M) {
	code := m.Run()
	stopBrowser()
	dbtest.StopShared()
	_ = os.RemoveAll(buildDirectory) // A leftover in the temporary directory harms no test.
	os.Exit(code)
}

var buildDirectory = filepath.Join(os.TempDir(), fmt.Sprintf("stile-e2e-%d", os.Getpid()))

var builtBinary = sync.OnceValues(func() (string, error) { return Build("stile") })

// Build compiles the command with further flags for go build, and gives the binary's path.
func Build(name string, flags ...string) (string, error) {
	return BuildPackage("./cmd/stile", name, flags...)
}

// BuildPackage is Build for any program of the module or its tools.
func BuildPackage(source, name string, flags ...string) (string, error) {
	path := filepath.Join(buildDirectory, name)
	build := exec.Command("go", slices.Concat([]string{"build", "-o", path}, flags, []string{source})...)
	build.Dir, build.Env = Repository(), append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, output)
	}
	return path, nil
}

// Server is one installation: its settings, its data, and its process while it runs.
type Server struct {
	URL     string
	DataDir string
	Binary  string
	// Env holds NAME=value settings. A later one wins.
	Env []string

	t       testing.TB
	process *Process
}

// New prepares an installation on a fresh SQLite file, with upstreams allowed on loopback, and does not start it.
func New(t testing.TB, env ...string) *Server {
	t.Helper()
	binary, err := builtBinary()
	require.NoError(t, err)
	s := &Server{DataDir: t.TempDir(), Binary: binary, t: t}
	s.Env = append([]string{
		"STILE_ADDR=127.0.0.1:0", "STILE_DATA_DIR=" + s.DataDir, "STILE_ADMIN_TOKEN=" + AdminToken,
		"STILE_ALLOW_PRIVATE=127.0.0.0/8", "STILE_FORWARD_ALLOW_PRIVATE=127.0.0.0/8",
	}, env...)
	return s
}

// Start runs a new installation until the test ends.
func Start(t testing.TB, env ...string) *Server {
	t.Helper()
	return New(t, env...).Serve()
}

// OnMySQL gives the settings of a new, empty database. Servers that are given the same ones are replicas.
func OnMySQL(t testing.TB) []string {
	t.Helper()
	return []string{"STILE_DATABASE_URL=" + dbtest.EmptyMySQL(t), "STILE_SECRET_KEY=" + SecretKey}
}

// Serve starts the server, or starts it again at the same address, and waits until it listens.
func (s *Server) Serve() *Server {
	s.t.Helper()
	return s.listen("serve")
}

// Demo is Serve for the demo.
func (s *Server) Demo() *Server {
	s.t.Helper()
	return s.listen("demo")
}

func (s *Server) listen(command string) *Server {
	s.t.Helper()
	s.process = s.Spawn(command)
	s.URL = s.process.Await(`listening on (\S+)`)
	s.Env = append(s.Env, "STILE_ADDR="+strings.TrimPrefix(s.URL, "http://"))
	return s
}

// Process is the running server.
func (s *Server) Process() *Process { return s.process }

// Command prepares a command with this installation's settings.
func (s *Server) Command(arguments ...string) *exec.Cmd {
	command := exec.Command(s.Binary, arguments...)
	command.Dir = s.DataDir
	command.Env = append(slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "STILE_") }), s.Env...)
	dbtest.DieWithParent(command)
	return command
}

// Run requires a command to work, and gives what it printed.
func (s *Server) Run(arguments ...string) string {
	s.t.Helper()
	output, err := s.Command(arguments...).CombinedOutput()
	require.NoError(s.t, err, "%s", output)
	return string(output)
}

// Fails requires a command to fail, and gives what it printed.
func (s *Server) Fails(arguments ...string) string {
	s.t.Helper()
	process := s.Spawn(arguments...)
	require.Error(s.t, process.Wait(), "%s", process.Output())
	return process.Output()
}
