package xray

import (
	"context"
	"errors"
	"io"
	"net"
	"sync/atomic"
	"time"

	"github.com/xtls/xray-core/common"
	"github.com/xtls/xray-core/common/buf"
	xnet "github.com/xtls/xray-core/common/net"

	"github.com/stile-console/stile/internal/noded/gate"
	"github.com/stile-console/stile/internal/outbound"
)

const (
	// lastWords is how long a target may be quiet once the client has finished. Most clients that finish have gone.
	lastWords = 10 * time.Second
	// lastUpload is how long a client may be quiet once the target has finished. Most protocols cannot tell it sooner.
	lastUpload = time.Second
)

// tcpRelay is one connection to a target.
type tcpRelay struct {
	flow         *gate.Flow
	client       client
	upload       timedReader
	target       *net.TCPConn
	clientIsDone atomic.Bool
}

// relayTCP returns when the target has finished and the client has too or is quiet, a side fails, or the flow is cut.
func relayTCP(flow *gate.Flow, guard outbound.Guard, target xnet.Destination, from client) error {
	connection, err := guard.Dialer().DialContext(flow.Context(), "tcp", target.NetAddr())
	if err != nil {
		return err
	}
	defer connection.Close()
	relay := &tcpRelay{flow: flow, client: from, upload: timedReader{from: from.link.Reader}, target: connection.(*net.TCPConn)}
	ended := make(chan error, 2)
	uploaded := make(chan struct{})
	go func() {
		err := relay.down()
		if err == nil {
			_ = common.Close(from.link.Writer) // A protocol that can tell the client does so now.
			relay.awaitUpload(uploaded)
		}
		ended <- err
	}()
	go func() {
		defer close(uploaded)
		if err := relay.up(); err != nil {
			ended <- err
		}
	}()
	select {
	case err := <-ended:
		return err
	case <-flow.Context().Done():
		return context.Cause(flow.Context())
	}
}

// awaitUpload lets a client go on sending to a target that has nothing more to say.
func (r *tcpRelay) awaitUpload(uploaded <-chan struct{}) {
	for quiet := r.upload.quiet(); quiet < lastUpload; quiet = r.upload.quiet() {
		select {
		case <-time.After(lastUpload - quiet):
		case <-uploaded:
			return
		}
	}
}

// up reports only the client's failures. A target that stops reading may still have an answer on its way.
func (r *tcpRelay) up() error {
	writer := buf.NewWriter(r.target)
	for {
		err := passOn(r.flow, gate.Up, &r.upload, writer)
		if errors.Is(err, io.EOF) || errors.Is(err, errCannotWrite) {
			r.clientIsDone.Store(true)
			_ = r.target.CloseWrite() // If the target has gone, reading from it says so.
			return r.target.SetReadDeadline(time.Now().Add(lastWords))
		}
		if err != nil {
			return err
		}
	}
}

func (r *tcpRelay) down() error {
	reader := buf.NewReader(r.target)
	for {
		var err error
		if raw := r.client.rawConnection(); raw != nil {
			err = spliceOn(r.flow, r.target, raw)
		} else {
			err = passOn(r.flow, gate.Down, reader, r.client.link.Writer)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && r.clientIsDone.Load() {
			err = r.target.SetReadDeadline(time.Now().Add(lastWords))
		}
		if err != nil {
			return err
		}
	}
}

var errCannotWrite = errors.New("the other side takes no more")

// passOn moves what one read gives through the gate.
func passOn(flow *gate.Flow, direction gate.Direction, from buf.Reader, to buf.Writer) error {
	data, readErr := from.ReadMultiBuffer()
	if data.IsEmpty() {
		buf.ReleaseMulti(data)
		return readErr
	}
	if err := flow.Pass(direction, int(data.Len())); err != nil {
		buf.ReleaseMulti(data)
		return err
	}
	if to.WriteMultiBuffer(data) != nil {
		return errCannotWrite
	}
	return readErr
}
