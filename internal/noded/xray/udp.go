package xray

import (
	"context"
	"net"
	"net/netip"
	"time"

	"github.com/xtls/xray-core/common/buf"
	xnet "github.com/xtls/xray-core/common/net"
	"github.com/xtls/xray-core/transport"

	"github.com/stile-console/stile/internal/noded/gate"
	"github.com/stile-console/stile/internal/outbound"
)

// udpIdle ends a UDP session in which nothing has moved.
const udpIdle = 2 * time.Minute

// udpRelay is one socket, from which a client reaches any number of targets.
type udpRelay struct {
	flow   *gate.Flow
	guard  outbound.Guard
	link   *transport.Link
	socket *net.UDPConn
	names  *names
	// first is the target of every datagram that names none.
	first xnet.Destination
}

func relayUDP(flow *gate.Flow, guard outbound.Guard, first xnet.Destination, link *transport.Link) error {
	socket, err := net.ListenUDP("udp", nil)
	if err != nil {
		return err
	}
	defer socket.Close()
	relay := &udpRelay{flow: flow, guard: guard, link: link, socket: socket, names: newNames(), first: first}
	relay.stayOpen()
	ended := make(chan error, 2)
	go func() { ended <- buf.Copy(link.Reader, relay) }()
	go func() { ended <- relay.down() }()
	select {
	case err := <-ended:
		return err
	case <-flow.Context().Done():
		return context.Cause(flow.Context())
	}
}

func (r *udpRelay) stayOpen() {
	_ = r.socket.SetReadDeadline(time.Now().Add(udpIdle)) // It fails only on a closed socket, and then so does reading.
}

// WriteMultiBuffer sends the client's datagrams.
func (r *udpRelay) WriteMultiBuffer(datagrams buf.MultiBuffer) error {
	defer buf.ReleaseMulti(datagrams)
	for _, datagram := range datagrams {
		if err := r.send(datagram); err != nil {
			return err
		}
	}
	return nil
}

// send drops what cannot or may not be sent, as the wire would. Each datagram passes the guard by itself.
func (r *udpRelay) send(datagram *buf.Buffer) error {
	target := r.first
	if datagram.UDP != nil {
		target = *datagram.UDP
	}
	address := r.names.resolve(r.flow.Context(), target.Address)
	if !address.IsValid() || r.guard.CheckAddress(address) != nil {
		return nil
	}
	if err := r.flow.Pass(gate.Up, int(datagram.Len())); err != nil {
		return err
	}
	r.stayOpen()
	_, _ = r.socket.WriteToUDPAddrPort(datagram.Bytes(), netip.AddrPortFrom(address, target.Port.Value()))
	return nil
}

func (r *udpRelay) down() error {
	for {
		if err := passOn(r.flow, gate.Down, r, r.link.Writer); err != nil {
			return err
		}
	}
}

// ReadMultiBuffer gives the next datagram from any address that the client may talk to.
func (r *udpRelay) ReadMultiBuffer() (buf.MultiBuffer, error) {
	datagram := buf.New()
	size, sender, err := r.socket.ReadFromUDPAddrPort(datagram.Extend(buf.Size))
	if err != nil || r.guard.CheckAddress(sender.Addr()) != nil {
		datagram.Release()
		return nil, err
	}
	r.stayOpen()
	datagram.Resize(0, int32(size))
	datagram.UDP = new(xnet.UDPDestination(r.names.asAsked(sender.Addr().Unmap()), xnet.Port(sender.Port())))
	return buf.MultiBuffer{datagram}, nil
}
