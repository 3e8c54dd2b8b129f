package forwarder

import (
	"context"
	"log/slog"
	"net"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/outbound"
)

// retryPause keeps a failing socket, as when file descriptors run out, from spinning.
const retryPause = 100 * time.Millisecond

// port is one rule at work.
type port struct {
	Rule
	dialer   *net.Dialer
	up, down atomic.Int64
	problem  atomic.Pointer[Problem]

	// stop is nil until the port is open.
	stop    context.CancelFunc
	workers sync.WaitGroup
}

func newPort(rule Rule, guard outbound.Guard) *port {
	p := &port{Rule: rule, dialer: guard.Dialer()}
	p.note("")
	return p
}

// note stores what is wrong now, and reports whether that is news.
func (p *port) note(problem Problem) bool {
	before := p.problem.Swap(&problem)
	return before == nil || *before != problem
}

// ensureOpen listens on TCP and UDP, both or neither. A port that was busy is tried again at each call.
func (p *port) ensureOpen(host string, log *slog.Logger) {
	if p.stop != nil {
		return
	}
	ctx, stop := context.WithCancel(context.Background())
	if err := p.listen(ctx, net.JoinHostPort(host, strconv.Itoa(p.Port))); err != nil {
		stop()
		if p.note(CannotListen) {
			log.Warn("cannot open a port", "port", p.Port, "error", err)
		}
		return
	}
	p.stop = stop
	log.Info("port open", "port", p.Port, "target", p.Target)
}

func (p *port) listen(ctx context.Context, address string) error {
	var config net.ListenConfig
	stream, err := config.Listen(ctx, "tcp", address)
	if err != nil {
		return err
	}
	packets, err := config.ListenPacket(ctx, "udp", address)
	if err != nil {
		_ = stream.Close()
		return err
	}
	p.note("")
	p.workers.Go(func() { p.serveTCP(ctx, stream) })
	p.workers.Go(func() { p.serveUDP(ctx, packets.(*net.UDPConn)) })
	p.workers.Go(func() {
		<-ctx.Done()
		_, _ = stream.Close(), packets.Close()
	})
	return nil
}

// close ends the port and its connections. Afterwards its counts no longer move.
func (p *port) close() {
	if p.stop != nil {
		p.stop()
	}
	p.workers.Wait()
}

// dial connects to the target, through the guard.
func (p *port) dial(ctx context.Context, network string) (net.Conn, error) {
	target, err := p.dialer.DialContext(ctx, network, p.Target)
	switch {
	case err == nil:
		p.note("")
	case fault.From(err) != nil:
		p.note(Refused)
	default:
		p.note(Unreachable)
	}
	return target, err
}
