//go:build clients

package nodes

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
)

func runNode(t *testing.T, arguments ...string) (output string, err error) {
	binary, err := nodeBinary()
	require.NoError(t, err)
	process := harness.Spawn(t, exec.Command(binary, arguments...))
	err = process.Wait()
	return process.Output(), err
}

func TestBadSettingsAreNamedAndNoTokenIsPrinted(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t))
	s.spawn()
	s.daemon.Await("connected to the console")
	good := []string{"--url", s.console.URL, "--token", s.token, "--data-dir", t.TempDir()}
	for want, arguments := range map[string][]string{
		"--url: give":                 {"--url", "stile.example.com"},
		"--token: give":               {"--token", " "},
		"--allow-private: ":           {"--allow-private", "10.0.0.0/33"},
		"--listen: ":                  {"--listen", "everywhere"},
		"belongs to no flag":          {s.token},
		"refused the token":           {"--token", "x" + s.token},
		"another stile-node is using": {"--data-dir", s.dataDir},
	} {
		output, err := runNode(t, append(good, arguments...)...)
		require.Error(t, err, want)
		require.Contains(t, output, want)
		require.NotContains(t, output, s.token)
	}
}

func TestADaemonWhoseTokenIsRotatedKeepsItsUsersAndItsTraffic(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t))
	user := s.addUser(s.addEndpoint(trojan))
	s.start()
	port := s.portsTo(serve(t, targetHost, echo), user)[0]
	s.token = s.console.Admin(http.MethodPost, s.path("/rotate-token"), nil).JSON("token").String()
	s.daemon.Await("refused the token")
	require.True(t, passes(t, port, 1000))
	s.daemon.Stop()
	s.start()
	s.requireUsed(user, 2000)
}

func TestInstallWritesAUnitThatRunsTheNode(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t))
	s.addEndpoint(trojan)
	root, dataDir := t.TempDir(), filepath.Join(t.TempDir(), `50% "odd" folder`)
	install := []string{"install", "--root", root, "--url", " " + s.console.URL + "/ ", "--data-dir", dataDir, "--listen", "127.0.0.1"}
	output, err := runNode(t, append(install, "--token", "wrong")...)
	require.Error(t, err)
	require.Contains(t, output, "nothing was installed")
	require.NoDirExists(t, filepath.Join(root, "etc"))

	output, err = runNode(t, append(install, "--token", s.token+"\r\n")...)
	require.NoError(t, err, output)
	unit, err := os.ReadFile(filepath.Join(root, "etc/systemd/system/stile-node.service"))
	require.NoError(t, err)
	require.Contains(t, string(unit), "\nExecStart=/usr/local/bin/stile-node\n")
	require.Contains(t, string(unit), `/50%% \"odd\" folder"`+"\n")
	require.NotContains(t, string(unit), s.token)
	settings := filepath.Join(root, "etc/stile-node.env")
	info, err := os.Stat(settings)
	require.NoError(t, err)
	require.EqualValues(t, 0o600, info.Mode().Perm())

	// A shell reads the settings as systemd does.
	binary := filepath.Join(root, "usr/local/bin/stile-node")
	s.daemon = harness.Spawn(t, exec.Command("sh", "-ac", `. "$0" && exec "$1"`, settings, binary))
	s.daemon.Await("endpoint started")
	for _, name := range []string{"orders.json", "certificates/127.0.0.1.key"} {
		info, err := os.Stat(filepath.Join(dataDir, name))
		require.NoError(t, err)
		require.EqualValues(t, 0o600, info.Mode().Perm(), name)
	}
}

// The core links GPL code, and stile is MIT.
func TestStileLinksNoneOfTheCore(t *testing.T) {
	linked := func(program string) string {
		list := exec.Command("go", "list", "-deps", program)
		list.Dir = harness.Repository()
		output, err := list.Output()
		require.NoError(t, err)
		return string(output)
	}
	console, daemon := linked("./cmd/stile"), linked("./cmd/stile-node")
	for _, owner := range []string{"github.com/xtls/", "github.com/sagernet/", "github.com/juju/"} {
		require.True(t, strings.Contains(daemon, owner), owner)
		require.False(t, strings.Contains(console, owner), owner)
	}
}
