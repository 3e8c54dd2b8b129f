package relay

import (
	"net/http"
	"time"

	"github.com/stile-console/stile/internal/dialect/echoapi"
	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/models/channel"
)

const (
	idleConnections = 256
	echoPace        = 20 * time.Millisecond
)

// transports holds the connections to upstreams. A bare transport follows no redirect,
// and ignores the environment's proxy, which would dial in the guard's place.
type transports struct {
	direct  *http.Transport
	proxies *outbound.Proxies
}

func newTransports(guard outbound.Guard) transports {
	direct := newTransport()
	direct.DialContext = guard.Dialer().DialContext
	direct.RegisterProtocol("builtin", echoapi.Upstream{Pace: echoPace})
	return transports{direct: direct, proxies: &outbound.Proxies{Guard: guard, NewTransport: newTransport}}
}

func newTransport() *http.Transport {
	return &http.Transport{
		TLSHandshakeTimeout:    10 * time.Second,
		MaxResponseHeaderBytes: 256 << 10,
		MaxIdleConnsPerHost:    idleConnections,
		IdleConnTimeout:        50 * time.Second,
		ForceAttemptHTTP2:      true,
		HTTP2:                  &http.HTTP2Config{SendPingTimeout: 30 * time.Second},
	}
}

// send makes a request to an upstream, through its proxy if it has one.
func (t transports) send(upstream *channel.Upstream, request *http.Request) (*http.Response, error) {
	if upstream.Proxy == nil || upstream.IsEcho() {
		return t.direct.RoundTrip(request)
	}
	return t.proxies.RoundTrip(upstream.Proxy, request)
}
