//go:build clients

package nodes

import (
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/forwarder/forwardertest"
	"github.com/stile-console/stile/models/profile/profiletest"
)

const mebibyte = 1 << 20

// Endpoints that several tests use. COVER stands for the settings that point Reality at the test's own TLS server.
const (
	reality     = `"protocol":"vless","settings":{COVER}`
	vmess       = `"protocol":"vmess","settings":{"network":"ws","path":"/ws?ed=2048"}`
	trojan      = `"protocol":"trojan"`
	shadowsocks = `"protocol":"shadowsocks"`
	hysteria    = `"protocol":"hysteria2"`
)

var oneOfEach = []string{reality, shadowsocks, vmess, trojan, hysteria}

// site is a node in a real console, and the stile-node that serves it.
type site struct {
	t       testing.TB
	console *harness.Server
	// consoleURL is where the daemon looks for the console.
	consoleURL string
	id         int64
	token      string
	dataDir    string
	daemon     *harness.Process
}

func newSite(t testing.TB, console *harness.Server) *site {
	added := console.Admin(http.MethodPost, "/nodes", fmt.Sprintf(`{"name":"Node %d","host":"127.0.0.1","poll_seconds":1}`, time.Now().UnixNano()))
	return &site{
		t: t, console: console, consoleURL: console.URL,
		id: added.JSON("id").Int(), token: added.JSON("token").String(), dataDir: t.TempDir(),
	}
}

func (s *site) path(rest string) string { return fmt.Sprint("/nodes/", s.id, rest) }

func userPath(user harness.User, rest string) string { return fmt.Sprint("/users/", user.ID, rest) }

// endpoint is one that a test has added.
type endpoint struct {
	id   int64
	port int
}

func (s *site) addEndpoint(fields string) endpoint {
	if strings.Contains(fields, "COVER") {
		cover := fmt.Sprintf(`"server_name":"example.com","dest":"127.0.0.1","dest_port":%d`, startCover(s.t))
		fields = strings.Replace(fields, "COVER", cover, 1)
	}
	port := forwardertest.FreePort(s.t)
	id := s.console.Create(s.path("/endpoints"), fmt.Sprintf(`{"port":%d,%s}`, port, fields))
	return endpoint{id: id, port: port}
}

func (s *site) addEndpoints(kinds ...string) (added []endpoint) {
	for _, fields := range kinds {
		added = append(added, s.addEndpoint(fields))
	}
	return added
}

// spawn runs the daemon. Users may reach targetHost, and no other private address.
func (s *site) spawn() {
	binary, err := nodeBinary()
	require.NoError(s.t, err)
	s.daemon = harness.Spawn(s.t, exec.Command(binary, "--url", s.consoleURL, "--token", s.token,
		"--data-dir", s.dataDir, "--allow-private", targetHost, "--listen", "127.0.0.1"))
}

// start runs the daemon, and waits until the console has heard that every endpoint is up.
func (s *site) start() {
	s.spawn()
	s.daemon.Await("connected to the console")
	harness.Eventually(s.t, "every endpoint is up", func() bool {
		return !slices.ContainsFunc(s.status("endpoints.#.connected").Array(), func(up gjson.Result) bool { return !up.Bool() })
	})
}

func (s *site) status(path string) gjson.Result {
	return s.console.Admin(http.MethodGet, s.path("/status"), nil).JSON(path)
}

// tick is the hard cut: the user has these endpoints and no others.
func (s *site) tick(user harness.User, endpoints ...endpoint) {
	items := []map[string]int64{}
	for _, one := range endpoints {
		items = append(items, map[string]int64{"endpoint_id": one.id})
	}
	s.console.Admin(http.MethodPut, userPath(user, "/grants"), map[string]any{"items": items})
}

func (s *site) addUser(endpoints ...endpoint) harness.User {
	user := s.console.AddUser("user")
	s.tick(user, endpoints...)
	return user
}

// subscribe gives a user a new plan with limits, which brings no endpoint of its own.
func (s *site) subscribe(user harness.User, limits string) {
	plan := fmt.Sprintf(`{"name":%q,"slug":%[1]q,"plan_type":"node","limits":%s}`, user.Name, limits)
	planID := s.console.Create("/plans", plan)
	s.console.Create("/subscriptions", fmt.Sprintf(`{"subject_type":"user","subject_id":%d,"plan_id":%d}`, user.ID, planID))
}

// grantUntil gives a user the whole node for a while.
func (s *site) grantUntil(user harness.User, end time.Time) {
	s.console.Create("/entitlements", map[string]any{
		"subject_type": "user", "subject_id": user.ID, "resource_type": "node", "resource_id": s.id, "expires_at": end,
	})
}

func (s *site) setQuota(user harness.User, bytes int) {
	path := userPath(user, fmt.Sprint("/node-quotas/", s.id))
	s.console.Admin(http.MethodPut, path, map[string]int{"quota_limit_bytes": bytes})
}

// resetLink does what the user's own button does.
func (s *site) resetLink(user harness.User) {
	cookies, err := cookiejar.New(nil)
	require.NoError(s.t, err)
	browser := &http.Client{Jar: cookies}
	for _, path := range []string{"/login", "/nodes/reset"} {
		response, err := browser.PostForm(s.console.URL+path, url.Values{"username": {user.Name}, "password": {harness.Password}})
		require.NoError(s.t, err)
		require.NoError(s.t, response.Body.Close())
		require.Equal(s.t, http.StatusOK, response.StatusCode, path)
	}
}

// entries are what a client reads from the user's link.
func (s *site) entries(user harness.User) []profiletest.Server {
	return profiletest.Parse(s.t, "base64", s.console.Get("/api/sub/"+user.SubscriptionToken).Body)
}

func (s *site) used(user harness.User) int64 {
	quotas := s.console.Admin(http.MethodGet, userPath(user, "/node-quotas"), nil)
	return quotas.JSON(fmt.Sprintf("items.#(node_id==%d).used_bytes", s.id)).Int()
}

// requireUsed waits until the console has counted an amount, and requires that it is no more.
func (s *site) requireUsed(user harness.User, bytes int64) {
	s.t.Helper()
	harness.Eventually(s.t, "the traffic is reported", func() bool { return s.used(user) >= bytes })
	require.Equal(s.t, bytes, s.used(user))
}

// awaitTurn waits until the daemon has taken on all that the console has been told so far.
func (s *site) awaitTurn() {
	// The first call may have begun too early. The answer to the second is in force once the third arrives.
	for range 3 {
		before := s.status("daemon.seen_at").String()
		harness.Eventually(s.t, "the daemon calls", func() bool { return s.status("daemon.seen_at").String() != before })
	}
}
