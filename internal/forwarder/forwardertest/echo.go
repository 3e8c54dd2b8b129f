// Package forwardertest sends bytes through forwarders and proxies on loopback, and sees whether they come back.
package forwardertest

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"io"
	mathrand "math/rand/v2"
	"net"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const patience = 30 * time.Second

var handedOut sync.Map // port → true

func address(port int) string { return fmt.Sprint("127.0.0.1:", port) }

// listen takes a port for TCP and UDP. It is below the range that the system hands out, so no other socket takes it by chance.
func listen(t testing.TB) (int, net.Listener, net.PacketConn) {
	for range 1000 {
		port := 20_000 + mathrand.IntN(12_000)
		if _, taken := handedOut.LoadOrStore(port, true); taken {
			continue
		}
		stream, err := net.Listen("tcp", address(port))
		if err != nil {
			continue
		}
		if packets, err := net.ListenPacket("udp", address(port)); err == nil {
			return port, stream, packets
		}
		require.NoError(t, stream.Close())
	}
	require.FailNow(t, "no free port")
	return 0, nil, nil
}

// FreePort gives a port that is free for TCP and UDP.
func FreePort(t testing.TB) int {
	port, stream, packets := listen(t)
	require.NoError(t, stream.Close())
	require.NoError(t, packets.Close())
	return port
}

// Echo serves TCP and UDP until the test ends, and gives its address.
func Echo(t testing.TB) string {
	port, stream, packets := listen(t)
	t.Cleanup(func() { _, _ = stream.Close(), packets.Close() })
	go func() {
		for {
			client, err := stream.Accept()
			if err != nil {
				return
			}
			go func() {
				defer client.Close()
				_, _ = io.Copy(client, client)
			}()
		}
	}()
	go func() {
		for buffer := make([]byte, 64<<10); ; {
			size, client, err := packets.ReadFrom(buffer)
			if err != nil {
				return
			}
			_, _ = packets.WriteTo(buffer[:size], client)
		}
	}()
	return address(port)
}

// Dial connects to a port until the test ends.
func Dial(t testing.TB, network string, port int) net.Conn {
	t.Helper()
	connection, err := net.Dial(network, address(port))
	require.NoError(t, err)
	t.Cleanup(func() { _ = connection.Close() })
	return connection
}

// Echoes reports whether random bytes come back unchanged.
func Echoes(connection net.Conn, size int) bool { return EchoesWithin(connection, size, patience) }

// EchoesWithin is Echoes for a peer that refuses by saying nothing.
func EchoesWithin(connection net.Conn, size int, wait time.Duration) bool {
	sent, received := make([]byte, size), make([]byte, size)
	rand.Read(sent)
	_ = connection.SetDeadline(time.Now().Add(wait))
	go func() { _, _ = connection.Write(sent) }()
	_, err := io.ReadFull(connection, received)
	return err == nil && bytes.Equal(sent, received)
}

// Passes is Echoes on a new TCP connection.
func Passes(port, size int) bool {
	connection, err := net.Dial("tcp", address(port))
	if err != nil {
		return false
	}
	defer connection.Close()
	return Echoes(connection, size)
}

// Listens reports whether a TCP port is open.
func Listens(port int) bool {
	connection, err := net.Dial("tcp", address(port))
	return err == nil && connection.Close() == nil
}
