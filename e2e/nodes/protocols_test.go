//go:build clients

package nodes

import (
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/forwarder/forwardertest"
)

var everyKind = slices.Concat(oneOfEach, []string{
	`"protocol":"vless","settings":{"network":"grpc",COVER}`,
	`"protocol":"vless","settings":{"network":"xhttp","path":"/x",COVER}`,
	`"protocol":"vless","settings":{"security":"tls","server_name":"node.example.com","fingerprint":"firefox"}`,
	`"protocol":"vless","settings":{"security":"tls","network":"xhttp","path":"/x","mode":"stream-up"}`,
	`"protocol":"vless","settings":{"security":"none","network":"ws"}`,
	`"protocol":"vmess"`,
	`"protocol":"vmess","settings":{"security":"tls","network":"grpc"}`,
	`"protocol":"trojan","settings":{"network":"ws","path":"/t"}`,
	`"protocol":"shadowsocks","settings":{"cipher":"2022-blake3-aes-256-gcm"}`,
	`"protocol":"shadowsocks","settings":{"cipher":"aes-128-gcm"}`,
	`"protocol":"shadowsocks","settings":{"cipher":"aes-256-gcm"}`,
	`"protocol":"shadowsocks","settings":{"cipher":"chacha20-ietf-poly1305"}`,
	`"protocol":"hysteria2","settings":{"obfs":"salamander","up_mbps":1000,"down_mbps":1000}`,
})

// startEveryKind runs a node with each kind of endpoint, and a user for each, since a user has one of a protocol.
func startEveryKind(t *testing.T) (*site, []harness.User) {
	s := newSite(t, harness.Start(t))
	var users []harness.User
	for _, one := range s.addEndpoints(everyKind...) {
		users = append(users, s.addUser(one))
	}
	s.start()
	return s, users
}

func (s *site) portsTo(to target, users ...harness.User) []int {
	var routes []route
	for _, user := range users {
		routes = append(routes, routesTo(to, s.entries(user)...)...)
	}
	return runClient(s.t, routes...)
}

func TestEveryKindOfEndpointCountsTCPAndUDPToTheByte(t *testing.T) {
	t.Parallel()
	s, users := startEveryKind(t)
	visited := serve(t, targetHost, echo)
	for i, port := range s.portsTo(visited, users...) {
		require.True(t, passes(t, port, 300_000+i), "TCP through %s", everyKind[i])
		datagrams := forwardertest.Dial(t, "udp", port)
		for range 3 {
			require.True(t, forwardertest.Echoes(datagrams, 1000), "UDP through %s", everyKind[i])
		}
	}
	for i, user := range users {
		s.requireUsed(user, int64(2*(300_000+i+3*1000)))
	}
	harness.Eventually(t, "all are online", func() bool { return s.status("online_users").Int() == int64(len(users)) })

	s.daemon.Stop()
	log := s.daemon.Output()
	require.NotContains(t, log, s.token)
	require.NotContains(t, log, targetHost)
	require.NotRegexp(t, `\b`+strconv.Itoa(visited.port)+`\b`, log)
	for _, user := range users {
		require.NotContains(t, log, s.entries(user)[0].Secret)
	}
}

func TestACutEndsDownloadsAndQuietConnectionsOnEveryKindOfEndpoint(t *testing.T) {
	t.Parallel()
	s, users := startEveryKind(t)
	quiet := serve(t, targetHost, echo)
	echoPorts := s.portsTo(quiet, users...)
	var downloads []*download
	for _, port := range s.portsTo(serve(t, targetHost, pour), users...) {
		downloads = append(downloads, startDownload(t, forwardertest.Dial(t, "tcp", port), 20*time.Millisecond))
	}
	for i, user := range users {
		openEcho(t, echoPorts[i])
		downloads[i].awaitMore(t, 1)
		s.tick(user)
	}
	quiet.awaitOpen(t, 0)
	for _, running := range downloads {
		running.awaitEnd(t)
	}
	requireRefused(t, echoPorts...)
	s.daemon.Stop()
	for i, user := range users {
		require.Greater(t, s.used(user), downloads[i].received.Load(), "every byte through %s is counted", everyKind[i])
	}
}

func TestAQuotaOfFiveMebibytesPassesLessThanEight(t *testing.T) {
	t.Parallel()
	s, users := startEveryKind(t)
	for _, user := range users {
		s.setQuota(user, 5*mebibyte)
	}
	s.awaitTurn()
	var downloads [][]*download
	for _, port := range s.portsTo(serve(t, targetHost, pour), users...) {
		downloads = append(downloads, []*download{downloadFrom(t, port), downloadFrom(t, port), downloadFrom(t, port)})
	}
	for i := range users {
		var received int64
		for _, running := range downloads[i] {
			received += running.awaitEnd(t)
		}
		harness.Eventually(t, "the quota is used up", func() bool { return s.used(users[i]) >= 5*mebibyte })
		require.LessOrEqual(t, received, s.used(users[i]), everyKind[i])
		require.Less(t, s.used(users[i]), int64(8*mebibyte), everyKind[i])
	}

	echoPorts := s.portsTo(serve(t, targetHost, echo), users...)
	requireRefused(t, echoPorts...)
	for _, user := range users {
		s.setQuota(user, 100*mebibyte)
	}
	s.awaitTurn()
	for i, port := range echoPorts {
		require.True(t, passes(t, port, 1000), "a higher quota restores %s", everyKind[i])
	}
}

func TestPrivateTargetsAreRefusedOnEveryKindOfEndpoint(t *testing.T) {
	t.Parallel()
	s, users := startEveryKind(t)
	own := serve(t, "127.0.0.1", echo)
	for _, spelling := range []string{"127.0.0.1", "localhost", "::ffff:127.0.0.1"} {
		requireRefused(t, s.portsTo(target{host: spelling, port: own.port}, users...)...)
	}
	// By now the clients are connected, so the refusals above were the node's.
	for i, port := range s.portsTo(serve(t, targetHost, echo), users...) {
		require.True(t, passes(t, port, 10), everyKind[i])
	}
	require.Zero(t, own.visits.Load())
	for _, user := range users {
		s.requireUsed(user, 20)
	}
}

// This mode is not among everyKind: on a starved machine it stalls one connection in a thousand, with plain Xray too.
func TestXHTTPInPacketsIsCounted(t *testing.T) {
	s := newSite(t, harness.Start(t))
	user := s.addUser(s.addEndpoint(`"protocol":"vless","settings":{"security":"tls","network":"xhttp","mode":"packet-up"}`))
	s.start()
	require.True(t, passes(t, s.portsTo(serve(t, targetHost, echo), user)[0], 300_000))
	s.requireUsed(user, 600_000)
}

// Once Vision sees TLS 1.3 inside, the kernel moves the bytes.
func TestSplicedBytesAreCountedAndCut(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t))
	user := s.addUser(s.addEndpoint(reality))
	s.start()

	wire := &countingConnection{Conn: forwardertest.Dial(t, "tcp", s.portsTo(serve(t, targetHost, overTLS(t, echo)), user)[0])}
	require.True(t, forwardertest.Echoes(dialTLS(t, wire), 3*mebibyte))
	s.requireUsed(user, wire.moved.Load())

	s.setQuota(user, int(wire.moved.Load())+5*mebibyte)
	s.awaitTurn()
	port := s.portsTo(serve(t, targetHost, overTLS(t, pour)), user)[0]
	received := startDownload(t, dialTLS(t, forwardertest.Dial(t, "tcp", port)), 0).awaitEnd(t)
	require.Greater(t, received, int64(3*mebibyte))
	require.Less(t, received, int64(8*mebibyte))
}

func TestAMultiplexingClientAndV2rayAreCountedAndCut(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t))
	endpoints := s.addEndpoints(`"protocol":"vless","settings":{"security":"none"}`,
		`"protocol":"shadowsocks","settings":{"cipher":"aes-128-gcm"}`, `"protocol":"vmess","settings":{"network":"ws","path":"/ws"}`)
	user := s.addUser(endpoints...)
	s.start()
	entries, visited := s.entries(user), serve(t, targetHost, echo)
	ports := runClient(t, route{entry: entries[0], to: visited, mux: true}, route{entry: entries[2], to: visited, mux: true})
	ports = append(ports, runV2rayClient(t, entries, targetHost+":"+strconv.Itoa(visited.port))...)
	for _, port := range ports {
		require.True(t, passes(t, port, 100_000))
		openEcho(t, port)
	}
	s.requireUsed(user, int64(len(ports))*2*(100_000+1))
	visited.awaitOpen(t, len(ports))
	s.tick(user)
	visited.awaitOpen(t, 0)
	requireRefused(t, ports...)
}
