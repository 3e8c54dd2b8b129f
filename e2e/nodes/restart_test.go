//go:build clients

package nodes

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/forwarder/forwardertest"
)

// awaitSaved waits until the data folder holds so many unacknowledged bytes. kill -9 loses only what it does not hold.
func (s *site) awaitSaved(total int64) {
	harness.Eventually(s.t, "the traffic is on disk", func() bool {
		text, _ := os.ReadFile(filepath.Join(s.dataDir, "traffic.json")) // A missing file holds nothing.
		var saved int64
		for _, part := range gjson.GetManyBytes(text, "report.traffic", "unsent") {
			for _, user := range part.Map() {
				saved += user.Get("up").Int() + user.Get("down").Int()
			}
		}
		return saved == total
	})
}

// restartAlone starts the daemon again while the console is away.
func (s *site) restartAlone() {
	s.spawn()
	s.daemon.Await("keeping the last ones")
}

func TestRestartsOnEitherSideNeitherDoubleNorLoseTraffic(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t, harness.OnMySQL(t)...))
	user := s.addUser(s.addEndpoints(oneOfEach...)...)
	s.start()
	entries, visited := s.entries(user), serve(t, targetHost, echo)
	var moved int64
	// Each round has a new client, since a QUIC one takes half a minute to give up a lost session.
	echoOnEach := func(why string) {
		for i, port := range runClient(t, routesTo(visited, entries...)...) {
			require.True(t, passes(t, port, 50_000), "%s: %s", why, entries[i].Protocol)
			moved += 2 * 50_000
		}
	}
	echoOnEach("both are up")
	s.daemon.Stop()
	require.Equal(t, moved, s.used(user), "a stopping daemon reports first")
	reported := moved

	s.start()
	require.Equal(t, entries, s.entries(user), "the certificate is the same after a restart")
	open := openEcho(t, runClient(t, route{entry: entries[0], to: visited})[0])
	s.requireUsed(user, moved+2)
	s.awaitSaved(0)
	s.console.Process().Stop()
	require.True(t, forwardertest.Echoes(open, 1), "an open connection does not need the console")
	reported, moved = reported+2, moved+4
	echoOnEach("the console is away")
	s.daemon.Stop()

	s.restartAlone()
	echoOnEach("the daemon has restarted alone")
	s.awaitSaved(moved - reported)
	s.daemon.Kill()
	s.restartAlone()
	echoOnEach("the daemon has been killed")

	s.console.Serve()
	s.requireUsed(user, moved)
	s.awaitSaved(0)
	require.Equal(t, moved, s.used(user))
}

// interceptReports puts a proxy before the console, which handles calls with a report in its own way while it is on.
func (s *site) interceptReports(on *atomic.Bool, handle func(w http.ResponseWriter, r *http.Request, console http.Handler)) {
	address, err := url.Parse(s.console.URL)
	require.NoError(s.t, err)
	console := httputil.NewSingleHostReverseProxy(address)
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body) // A body that is cut short is refused by the console.
		r.Body = io.NopCloser(bytes.NewReader(body))
		if on.Load() && strings.Contains(string(body), `"report"`) {
			handle(w, r, console)
		} else {
			console.ServeHTTP(w, r)
		}
	}))
	s.t.Cleanup(proxy.Close)
	s.consoleURL = proxy.URL
}

func TestACutArrivesWhileAProxyRefusesReports(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t))
	user := s.addUser(s.addEndpoint(trojan))
	var refusing atomic.Bool
	var refused atomic.Int64
	s.interceptReports(&refusing, func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		refused.Add(1)
		w.WriteHeader(http.StatusRequestEntityTooLarge)
	})
	s.start()
	visited := serve(t, targetHost, echo)
	refusing.Store(true)
	openEcho(t, s.portsTo(visited, user)[0])
	harness.Eventually(t, "the report is repeated", func() bool { return refused.Load() >= 2 })
	s.tick(user)
	visited.awaitOpen(t, 0)
	require.Zero(t, s.used(user))

	refusing.Store(false)
	s.requireUsed(user, 2)
	require.Equal(t, 1, strings.Count(s.daemon.Output(), "413 Request Entity Too Large"))
}

func TestAReportWhoseAnswerIsLostCountsOnce(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t))
	user := s.addUser(s.addEndpoint(trojan))
	var dropping atomic.Bool
	var dropped atomic.Int64
	s.interceptReports(&dropping, func(_ http.ResponseWriter, r *http.Request, console http.Handler) {
		console.ServeHTTP(httptest.NewRecorder(), r)
		dropped.Add(1)
		panic(http.ErrAbortHandler)
	})
	s.start()
	port := s.portsTo(serve(t, targetHost, echo), user)[0]

	dropping.Store(true)
	require.True(t, passes(t, port, 1000))
	harness.Eventually(t, "the report is repeated", func() bool { return dropped.Load() >= 3 })
	require.True(t, passes(t, port, 500))
	s.awaitSaved(3000)
	s.daemon.Kill()
	dropping.Store(false)
	s.start()
	s.awaitSaved(0)
	require.EqualValues(t, 3000, s.used(user))
}

func TestQuotaAndExpiryHoldWhileTheConsoleIsAway(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t))
	only := s.addEndpoint(trojan)
	metered, staying, leaving := s.addUser(only), s.addUser(only), s.addUser()
	s.setQuota(metered, 5*mebibyte)
	s.start()
	visited := serve(t, targetHost, echo)
	ports := s.portsTo(visited, metered, staying)
	pouring := s.portsTo(serve(t, targetHost, pour), metered)[0]
	require.True(t, passes(t, ports[0], mebibyte))
	s.requireUsed(metered, 2*mebibyte)
	s.awaitSaved(0)

	s.grantUntil(leaving, time.Now().Add(20*time.Second))
	leavingPort := s.portsTo(visited, leaving)[0]
	s.awaitTurn()
	s.console.Process().Stop()
	require.True(t, passes(t, ports[0], mebibyte))
	s.daemon.Stop()
	s.restartAlone()
	openEcho(t, leavingPort)
	stays := openEcho(t, ports[1])

	received := downloadFrom(t, pouring).awaitEnd(t)
	require.Less(t, received, int64(2*mebibyte), "one mebibyte was left")
	visited.awaitOpen(t, 1)
	s.daemon.Stop()
	require.False(t, forwardertest.EchoesWithin(stays, 1, refusalWait))
	s.restartAlone()
	requireRefused(t, ports[0], leavingPort)
	require.True(t, passes(t, ports[1], 10))

	s.console.Serve()
	harness.Eventually(t, "the quota is used up", func() bool { return s.used(metered) >= 5*mebibyte })
}

func TestOnePoolHoldsOverTwoNodes(t *testing.T) {
	t.Parallel()
	console := harness.Start(t)
	near, far := newSite(t, console), newSite(t, console)
	console.Admin(http.MethodPatch, near.path(""), `{"traffic_percent":200}`)
	user := near.addUser(near.addEndpoint(trojan), far.addEndpoint(trojan))
	near.subscribe(user, `{"total_traffic_bytes":10485760}`)
	near.start()
	far.start()
	quiet := serve(t, targetHost, echo)
	echoPorts := near.portsTo(quiet, user)
	openEcho(t, echoPorts[1])

	received := downloadFrom(t, near.portsTo(serve(t, targetHost, pour), user)[0]).awaitEnd(t)
	require.Less(t, received, int64(6*mebibyte), "each byte counts twice there")
	quiet.awaitOpen(t, 0)
	requireRefused(t, echoPorts...)

	console.Admin(http.MethodPost, userPath(user, "/traffic/reset"), `{}`)
	near.awaitTurn()
	far.awaitTurn()
	for _, port := range echoPorts {
		require.True(t, passes(t, port, 10))
	}
}
