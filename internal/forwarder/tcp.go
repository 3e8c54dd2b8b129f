package forwarder

import (
	"context"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"time"
)

// maxConnections bounds the TCP connections of one rule.
const maxConnections = 4096

func (p *port) serveTCP(ctx context.Context, listener net.Listener) {
	places := make(chan struct{}, maxConnections)
	for ctx.Err() == nil {
		client, err := listener.Accept()
		if err != nil {
			pause(ctx)
			continue
		}
		select {
		case places <- struct{}{}:
			p.workers.Go(func() {
				p.carryTCP(ctx, client)
				<-places
			})
		default:
			_ = client.Close()
		}
	}
}

func (p *port) carryTCP(ctx context.Context, client net.Conn) {
	defer client.Close()
	target, err := p.dial(ctx, "tcp")
	if err != nil {
		return
	}
	hangUp := func() { _, _ = client.Close(), target.Close() }
	defer hangUp()
	defer context.AfterFunc(ctx, hangUp)()
	// Each side may finish sending while it still listens, so an end is passed on and only a failure ends both.
	pump := func(to, from net.Conn, count *atomic.Int64) {
		if _, err := io.Copy(countingWriter{to, count}, from); err != nil || to.(*net.TCPConn).CloseWrite() != nil {
			hangUp()
		}
	}
	var upward sync.WaitGroup
	upward.Go(func() { pump(target, client, &p.up) })
	pump(client, target, &p.down)
	upward.Wait()
}

type countingWriter struct {
	to    io.Writer
	count *atomic.Int64
}

func (w countingWriter) Write(data []byte) (int, error) {
	written, err := w.to.Write(data)
	w.count.Add(int64(written))
	return written, err
}

func pause(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(retryPause):
	}
}
