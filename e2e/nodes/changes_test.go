//go:build clients

package nodes

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/forwarder/forwardertest"
)

func TestAChangeTouchesOnlyWhatChanged(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t))
	endpoints := s.addEndpoints(oneOfEach...)
	// The first user's leaving moves the others in any list that is kept by place.
	first, bystander := s.addUser(endpoints...), s.addUser(endpoints...)
	moving := s.addEndpoint(`"protocol":"vmess"`)
	s.start()
	visited := serve(t, targetHost, echo)
	var open []net.Conn
	for _, port := range s.portsTo(visited, bystander) {
		open = append(open, openEcho(t, port), forwardertest.Dial(t, "udp", port))
	}
	moved := int64(len(open))
	undisturbed := func(change string) {
		s.awaitTurn()
		for _, connection := range open {
			require.True(t, forwardertest.Echoes(connection, 10), "after %s", change)
			moved += 20
		}
	}
	undisturbed("nothing")

	firstPorts := s.portsTo(visited, first)
	s.tick(first, endpoints[0])
	undisturbed("a cut to one endpoint")
	require.True(t, passes(t, firstPorts[0], 10))
	requireRefused(t, firstPorts[1:]...)

	newcomer := s.addUser(moving)
	s.console.Admin(http.MethodPatch, fmt.Sprint("/endpoints/", moving.id), map[string]int{"port": forwardertest.FreePort(t)})
	undisturbed("a new user and a moved endpoint")
	require.True(t, passes(t, s.portsTo(visited, newcomer)[0], 10))
	require.False(t, forwardertest.Listens(moving.port))
	require.Equal(t, 1, strings.Count(s.daemon.Output(), "endpoint stopped"))
	s.requireUsed(bystander, moved)
}

func TestEveryWayToLoseANodeEndsOpenConnections(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t))
	endpoints := s.addEndpoints(trojan, hysteria)
	s.start()
	visited := serve(t, targetHost, echo)
	admin := s.console.Admin
	for _, way := range []struct {
		name string
		take func(user harness.User)
	}{
		{"disabled", func(user harness.User) { admin(http.MethodPatch, userPath(user, ""), `{"status":"disabled"}`) }},
		{"link reset", s.resetLink},
		{"deleted", func(user harness.User) { admin(http.MethodDelete, userPath(user, ""), nil) }},
		{"quota lowered", func(user harness.User) { s.setQuota(user, 1) }},
		{"node paused", func(harness.User) { admin(http.MethodPatch, s.path(""), `{"paused":true}`) }},
	} {
		user := s.addUser(endpoints...)
		s.awaitTurn()
		ports := s.portsTo(visited, user)
		for _, port := range ports {
			openEcho(t, port)
		}
		t.Log(way.name)
		way.take(user)
		visited.awaitOpen(t, 0)
		requireRefused(t, ports...)
	}

	admin(http.MethodPatch, s.path(""), `{"paused":false}`)
	last := s.addUser(endpoints...)
	s.awaitTurn()
	openEcho(t, s.portsTo(visited, last)[0])
	admin(http.MethodDelete, s.path(""), nil)
	visited.awaitOpen(t, 0)
	harness.Eventually(t, "a deleted node closes its ports", func() bool { return !forwardertest.Listens(endpoints[0].port) })
}

func TestAFailingEndpointSaysWhyAndLeavesTheOthersRunning(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t))
	endpoints := s.addEndpoints(`"protocol":"vless","settings":{"security":"none","network":"grpc"}`, shadowsocks, trojan)
	user := s.addUser(endpoints...)
	squatter, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", endpoints[0].port))
	require.NoError(t, err)
	halfPair := filepath.Join(s.dataDir, "certificates", "127.0.0.1.crt")
	require.NoError(t, os.MkdirAll(filepath.Dir(halfPair), 0o700))
	require.NoError(t, os.WriteFile(halfPair, []byte("no certificate"), 0o600))
	s.spawn()
	harness.Eventually(t, "the problems are reported", func() bool {
		return s.status("endpoints.#.problem.kind").Raw == `["port_in_use","bad_certificate"]`
	})
	require.Equal(t, `[false,true,false]`, s.status("endpoints.#.connected").Raw)
	require.Contains(t, s.status("endpoints.2.problem.detail").String(), "127.0.0.1.key")
	require.NotEmpty(t, s.status("daemon.version").String())
	visited := serve(t, targetHost, echo)
	require.True(t, passes(t, runClient(t, route{entry: s.entries(user)[1], to: visited})[0], 10))

	require.NoError(t, squatter.Close())
	require.NoError(t, os.Remove(halfPair))
	harness.Eventually(t, "they start by themselves", func() bool { return s.status("endpoints.#.connected").Raw == `[true,true,true]` })
	for _, port := range s.portsTo(visited, user) {
		require.True(t, passes(t, port, 10))
	}

	oldPin := s.entries(user)[2].CertificateSHA256
	require.NoError(t, os.RemoveAll(filepath.Dir(halfPair)))
	harness.Eventually(t, "links pin a new certificate", func() bool { return s.entries(user)[2].CertificateSHA256 != oldPin })
	require.True(t, passes(t, s.portsTo(visited, user)[2], 10))
}

func TestSpeedAndDeviceLimitsHoldOverEndpointsAndNodes(t *testing.T) {
	t.Parallel()
	console := harness.Start(t)
	s, other := newSite(t, console), newSite(t, console)
	user := s.addUser(s.addEndpoint(vmess), s.addEndpoint(trojan), other.addEndpoint(trojan))
	s.subscribe(user, `{"speed_mbps":8,"devices":1}`)
	s.start()
	other.start()
	entries, pouring, visited := s.entries(user), serve(t, targetHost, pour), serve(t, targetHost, echo)

	ports := runClient(t, routesTo(pouring, entries[:2]...)...)
	began := time.Now()
	first, second := downloadFrom(t, ports[0]), downloadFrom(t, ports[1])
	first.awaitMore(t, mebibyte)
	second.awaitMore(t, mebibyte/2)
	received := first.received.Load() + second.received.Load()
	// A slow machine only makes this truer.
	require.Less(t, float64(received), 1e6*(time.Since(began).Seconds()+0.2), "both share a megabyte a second")

	s.awaitTurn()
	other.awaitTurn()
	var fromAnother []route
	for _, entry := range entries {
		fromAnother = append(fromAnother, route{entry: entry, to: visited, from: "127.0.0.9"})
	}
	requireRefused(t, runClient(t, fromAnother...)...)
	require.True(t, passes(t, runClient(t, route{entry: entries[2], to: visited})[0], 10), "the same device, on another node")
}
