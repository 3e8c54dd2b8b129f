//go:build clients

package nodes

import (
	"io"
	"net"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/forwarder/forwardertest"
)

// upload sends so many bytes through a port, of which one goes ahead as in passes.
func upload(t *testing.T, port, size int) net.Conn {
	connection := openEcho(t, port)
	_, err := connection.Write(make([]byte, size-1))
	require.NoError(t, err)
	return connection
}

// countUpload echoes one byte, does what comes next, and tells how much arrived in all.
func countUpload(arrived chan<- int64, next func(client *net.TCPConn) error) func(client net.Conn) {
	return func(client net.Conn) {
		first, _ := io.CopyN(client, client, 1) // A failure shows in the count.
		_ = next(client.(*net.TCPConn))
		rest, _ := io.Copy(io.Discard, client)
		arrived <- first + rest
	}
}

func TestAnUploadGoesOnAfterItsTargetHasNoMoreToSay(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t))
	user := s.addUser(s.addEndpoints(reality, shadowsocks, trojan, hysteria)...)
	s.subscribe(user, `{"speed_mbps":8}`)
	s.start()
	arrived := make(chan int64, 1)
	for i, port := range s.portsTo(serve(t, targetHost, countUpload(arrived, (*net.TCPConn).CloseWrite)), user) {
		upload(t, port, 400_000)
		require.EqualValues(t, 400_000, <-arrived, s.entries(user)[i].Protocol)
	}
}

func TestASlowUploadArrivesWholeAfterItsClientHasGone(t *testing.T) {
	t.Parallel()
	s := newSite(t, harness.Start(t))
	user := s.addUser(s.addEndpoints(reality, vmess, trojan)...)
	s.subscribe(user, `{"speed_mbps":1}`)
	s.start()
	arrived := make(chan int64, 1)
	listening := serve(t, targetHost, countUpload(arrived, func(*net.TCPConn) error { return nil }))
	for i, port := range s.portsTo(listening, user) {
		require.NoError(t, upload(t, port, 600_000).Close())
		require.EqualValues(t, 600_000, <-arrived, s.entries(user)[i].Protocol)
	}
}

func TestADownloadEndsWholeWhenItsTargetCloses(t *testing.T) {
	t.Parallel()
	s, users := startEveryKind(t)
	const size = 2 * mebibyte
	closing := serve(t, targetHost, func(client net.Conn) {
		if _, err := io.CopyN(io.Discard, client, 1); err == nil {
			_, _ = client.Write(make([]byte, size))
			_ = client.(*net.TCPConn).CloseWrite() // A failure of either shows in what the client gets.
			_, _ = io.Copy(io.Discard, client)
		}
	})
	var downloads []*download
	for _, port := range s.portsTo(closing, users...) {
		downloads = append(downloads, startDownload(t, forwardertest.Dial(t, "tcp", port), time.Millisecond))
	}
	for i, running := range downloads {
		require.EqualValues(t, size, running.awaitEnd(t), everyKind[i])
	}
	closing.awaitOpen(t, 0)
}
