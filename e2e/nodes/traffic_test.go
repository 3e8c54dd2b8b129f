//go:build clients

package nodes

import (
	"net"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/forwarder/forwardertest"
)

// refusalWait is how long a peer gets that may refuse by saying nothing.
const refusalWait = time.Second

// download reads from a target that pours, in the background.
type download struct {
	received atomic.Int64
	ended    chan error
}

// startDownload pauses between reads, unless the pause is 0, so that a test does not take all of the machine.
func startDownload(t testing.TB, connection net.Conn, pause time.Duration) *download {
	d := &download{ended: make(chan error, 1)}
	require.NoError(t, connection.SetDeadline(time.Now().Add(harness.Patience)))
	go keepWriting(connection)
	go func() {
		var err error
		for chunk := make([]byte, 256<<10); err == nil; time.Sleep(pause) {
			var size int
			size, err = connection.Read(chunk)
			d.received.Add(int64(size))
		}
		d.ended <- err
	}()
	return d
}

// keepWriting starts a download. Xray's Shadowsocks 2022 client passes an end on only when it is written to,
// and its other clients only after a quiet second.
func keepWriting(connection net.Conn) {
	for {
		if _, err := connection.Write([]byte{0}); err != nil {
			return
		}
		time.Sleep(1500 * time.Millisecond)
	}
}

func downloadFrom(t testing.TB, port int) *download {
	return startDownload(t, forwardertest.Dial(t, "tcp", port), 0)
}

// awaitMore waits until further bytes have come, more than all the buffers on the way can hold.
func (d *download) awaitMore(t testing.TB, bytes int64) {
	t.Helper()
	goal := d.received.Load() + bytes
	harness.Eventually(t, "the download goes on", func() bool { return d.received.Load() >= goal })
}

// awaitEnd requires that the other side ends the download, and gives what came.
func (d *download) awaitEnd(t testing.TB) int64 {
	t.Helper()
	require.NotErrorIs(t, <-d.ended, os.ErrDeadlineExceeded, "the download was never ended")
	return d.received.Load()
}

// openEcho gives a connection that has been seen to work. It moves 2 bytes.
func openEcho(t testing.TB, port int) net.Conn {
	t.Helper()
	connection := forwardertest.Dial(t, "tcp", port)
	require.True(t, forwardertest.Echoes(connection, 1))
	return connection
}

// passes reports whether so many bytes come back on a new connection.
// One goes ahead, because Xray's Trojan client fails on a first write of 8 KiB or more.
func passes(t testing.TB, port, size int) bool {
	connection := forwardertest.Dial(t, "tcp", port)
	defer connection.Close()
	return forwardertest.Echoes(connection, 1) && forwardertest.Echoes(connection, size-1)
}

// requireRefused requires that nothing comes back through any of the ports, by TCP or UDP.
func requireRefused(t testing.TB, ports ...int) {
	t.Helper()
	var all sync.WaitGroup
	for _, port := range ports {
		for _, network := range []string{"tcp", "udp"} {
			connection := forwardertest.Dial(t, network, port)
			all.Go(func() {
				assert.False(t, forwardertest.EchoesWithin(connection, 100, refusalWait), "%s passed", network)
			})
		}
	}
	all.Wait()
}

// countingConnection counts the bytes under TLS, which are what a node sees.
type countingConnection struct {
	net.Conn
	moved atomic.Int64
}

func (c *countingConnection) Read(data []byte) (int, error) {
	size, err := c.Conn.Read(data)
	c.moved.Add(int64(size))
	return size, err
}

func (c *countingConnection) Write(data []byte) (int, error) {
	c.moved.Add(int64(len(data)))
	return c.Conn.Write(data)
}
