//go:build clients

package nodes

import (
	"crypto/tls"
	"io"
	"log"
	"net"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/forwarder/forwardertest"
)

// targetHost is the one private address that the daemons of these tests let users reach.
const targetHost = "127.0.0.2"

// target is a server that users reach through a node.
type target struct {
	host string
	port int
	// visits counts connections and datagrams, and open the connections that have not ended.
	visits, open *atomic.Int64
}

// awaitOpen waits until the node holds just so many connections to the target.
func (to target) awaitOpen(t testing.TB, connections int) {
	t.Helper()
	harness.Eventually(t, "connections end", func() bool { return to.open.Load() == int64(connections) })
}

// serve answers TCP in a given way, and echoes UDP, until the test ends.
func serve(t testing.TB, host string, answer func(client net.Conn)) target {
	served := target{host: host, port: forwardertest.FreePort(t), visits: &atomic.Int64{}, open: &atomic.Int64{}}
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.ParseIP(host), Port: served.port})
	require.NoError(t, err)
	socket, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.ParseIP(host), Port: served.port})
	require.NoError(t, err)
	t.Cleanup(func() { _, _ = listener.Close(), socket.Close() })
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			served.visits.Add(1)
			served.open.Add(1)
			go func() {
				defer served.open.Add(-1)
				defer client.Close()
				answer(client)
			}()
		}
	}()
	go func() {
		for datagram := make([]byte, 64<<10); ; {
			size, client, err := socket.ReadFrom(datagram)
			if err != nil {
				return
			}
			served.visits.Add(1)
			_, _ = socket.WriteTo(datagram[:size], client)
		}
	}()
	return served
}

func echo(client net.Conn) { _, _ = io.Copy(client, client) }

// pour waits for one byte, and then sends for as long as it can.
func pour(client net.Conn) {
	chunk := make([]byte, 256<<10)
	_, err := client.Read(chunk[:1])
	for err == nil {
		_, err = client.Write(chunk)
	}
}

// overTLS answers within TLS 1.3, after it has echoed the one byte of dialTLS.
func overTLS(t testing.TB, answer func(client net.Conn)) func(client net.Conn) {
	lender := httptest.NewTLSServer(nil)
	t.Cleanup(lender.Close)
	config := &tls.Config{Certificates: lender.TLS.Certificates}
	return func(client net.Conn) {
		secured := tls.Server(client, config)
		if _, err := io.CopyN(secured, secured, 1); err == nil {
			answer(secured)
		}
	}
}

// dialTLS reaches a target that answers overTLS. Vision hands a connection to the kernel once it has seen
// a whole TLS 1.3 record by itself, which the first short exchange makes sure of.
func dialTLS(t testing.TB, connection net.Conn) net.Conn {
	secured := tls.Client(connection, &tls.Config{InsecureSkipVerify: true})
	require.True(t, forwardertest.Echoes(secured, 1))
	return secured
}

// startCover runs a site for Reality to imitate, and gives its port.
func startCover(t testing.TB) int {
	cover := httptest.NewUnstartedServer(nil)
	cover.EnableHTTP2 = true
	cover.Config.ErrorLog = log.New(io.Discard, "", 0)
	cover.StartTLS()
	t.Cleanup(func() {
		cover.CloseClientConnections()
		cover.Close()
	})
	return cover.Listener.Addr().(*net.TCPAddr).Port
}
