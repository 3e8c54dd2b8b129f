// Package relay passes calls to upstreams and meters them. The rules of money and of scheduling are in the models.
package relay

import (
	"cmp"
	"net/http"
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/dialect/echoapi"
	"github.com/stile-console/stile/models"
)

const (
	idleConnections = 256
	echoPace        = 20 * time.Millisecond
)

// Timeouts keep a stalled peer from holding a call for ever.
type Timeouts struct {
	// Silence is the longest gap in an upstream's stream, and Reply the longest wait for a reply that is not streamed.
	Silence, Reply time.Duration
	// Client is how long a client may take to send its body, or to accept a write.
	Client time.Duration
}

// Relay serves /v1, and the console's own calls.
type Relay struct {
	Timeouts Timeouts

	stores    *models.Stores
	transport http.RoundTripper
	unpacking chan struct{}
	buffers   buffers
}

// New makes a relay.
func New(stores *models.Stores, options web.Options) *Relay {
	silence := cmp.Or(options.UpstreamTimeout, 5*time.Minute)
	// A bare transport follows no redirect. It uses no proxy, which would dial in the guard's place.
	transport := &http.Transport{
		DialContext: stores.UpstreamGuard.Dialer().DialContext, TLSHandshakeTimeout: 10 * time.Second, MaxResponseHeaderBytes: 256 << 10,
		MaxIdleConnsPerHost: idleConnections, IdleConnTimeout: 50 * time.Second,
		ForceAttemptHTTP2: true, HTTP2: &http.HTTP2Config{SendPingTimeout: 30 * time.Second},
	}
	transport.RegisterProtocol("builtin", echoapi.Upstream{Pace: echoPace})
	return &Relay{
		Timeouts: Timeouts{Silence: silence, Reply: 6 * silence, Client: cmp.Or(options.ClientTimeout, 2*time.Minute)},
		stores:   stores, transport: transport, unpacking: make(chan struct{}, parallelUnpacks),
	}
}
