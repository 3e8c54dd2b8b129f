package xray

import (
	"cmp"
	"errors"
	"io"
	"net"

	"github.com/xtls/xray-core/proxy"
	"golang.org/x/sys/unix"

	"github.com/stile-console/stile/internal/noded/gate"
)

const (
	// spliceReady is the value of CanSpliceCopy once Vision has stopped wrapping a connection's inner TLS.
	spliceReady = 1
	// maxSplice bounds what passes at once, and so how far a user can go past their quota.
	maxSplice = 1 << 20
)

// rawConnection gives the client's socket once bytes may go to it as they are, and nil until then.
func (c client) rawConnection() *net.TCPConn {
	if c.inbound == nil || c.inbound.CanSpliceCopy != spliceReady {
		return nil
	}
	unwrapped, _, _ := proxy.UnwrapRawConn(c.inbound.Conn)
	socket, _ := unwrapped.(*net.TCPConn)
	return socket
}

// spliceOn has the kernel move what the target has sent so far, after the gate has counted it.
func spliceOn(flow *gate.Flow, target, client *net.TCPConn) error {
	waiting, err := awaitBytes(target)
	if err != nil {
		return err
	}
	size := flow.Portion(gate.Down, min(waiting, maxSplice))
	if err := flow.Pass(gate.Down, size); err != nil {
		return err
	}
	_, err = client.ReadFrom(io.LimitReader(target, int64(size)))
	return err
}

// awaitBytes waits until a socket can be read, and says how much it holds.
func awaitBytes(socket *net.TCPConn) (waiting int, err error) {
	raw, err := socket.SyscallConn()
	if err != nil {
		return 0, err
	}
	waitErr := raw.Read(func(descriptor uintptr) (done bool) {
		waiting, err = bytesWaiting(int(descriptor))
		return waiting > 0 || err != nil
	})
	return waiting, cmp.Or(waitErr, err)
}

func bytesWaiting(descriptor int) (int, error) {
	waiting, err := unix.IoctlGetInt(descriptor, unix.SIOCINQ)
	if waiting > 0 || err != nil {
		return waiting, err
	}
	// An empty socket may be quiet, finished or broken.
	var first [1]byte
	peeked, _, err := unix.Recvfrom(descriptor, first[:], unix.MSG_PEEK|unix.MSG_DONTWAIT)
	switch {
	case errors.Is(err, unix.EAGAIN):
		return 0, nil
	case err != nil:
		return 0, err
	case peeked == 0:
		return 0, io.EOF
	default:
		return peeked, nil
	}
}
