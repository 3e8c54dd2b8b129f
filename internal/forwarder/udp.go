package forwarder

import (
	"context"
	"net"
	"net/netip"
	"sync"
	"time"
)

const (
	maxDatagram = 64 << 10
	// maxFlows bounds the UDP clients of one rule.
	maxFlows = 1024
	flowIdle = 2 * time.Minute
)

// flows holds a socket toward the target for each client, so that replies find their way back.
type flows struct {
	sync.Mutex
	targets map[netip.AddrPort]net.Conn
}

func (p *port) serveUDP(ctx context.Context, socket *net.UDPConn) {
	open := &flows{targets: map[netip.AddrPort]net.Conn{}}
	buffer := make([]byte, maxDatagram)
	for ctx.Err() == nil {
		size, client, err := socket.ReadFromUDPAddrPort(buffer)
		if err != nil {
			pause(ctx)
			continue
		}
		if target := p.flowOf(ctx, open, socket, client); target != nil {
			_ = target.SetReadDeadline(time.Now().Add(flowIdle))
			// A datagram that cannot be sent is lost, as it would be on the wire.
			_, _ = countingWriter{target, &p.up}.Write(buffer[:size])
		}
	}
}

// flowOf finds or starts a client's flow. It gives nil if there is no room, or the target is refused.
func (p *port) flowOf(ctx context.Context, open *flows, socket *net.UDPConn, client netip.AddrPort) net.Conn {
	open.Lock()
	defer open.Unlock()
	if target := open.targets[client]; target != nil || len(open.targets) >= maxFlows {
		return target
	}
	target, err := p.dial(ctx, "udp")
	if err != nil {
		return nil
	}
	open.targets[client] = target
	p.workers.Go(func() {
		defer target.Close()
		defer context.AfterFunc(ctx, func() { _ = target.Close() })()
		p.carryReplies(target, socket, client)
		open.Lock()
		defer open.Unlock()
		delete(open.targets, client)
	})
	return target
}

func (p *port) carryReplies(target net.Conn, socket *net.UDPConn, client netip.AddrPort) {
	buffer := make([]byte, maxDatagram)
	for target.SetReadDeadline(time.Now().Add(flowIdle)) == nil {
		size, err := target.Read(buffer)
		if err != nil {
			return
		}
		written, _ := socket.WriteToUDPAddrPort(buffer[:size], client)
		p.down.Add(int64(written))
	}
}
