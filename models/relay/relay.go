// Package relay takes a call to an AI model through its offer, hold, attempts and settling: start at Run.
// It knows no API's field names, and nothing of how the call arrived.
package relay

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/dialect/echoapi"
	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/usage"
)

const (
	// MaxBodyBytes bounds a request, before and after decompression.
	MaxBodyBytes    = 32 << 20
	idleConnections = 256
	echoPace        = 20 * time.Millisecond
	// DefaultPing is well within the minute after which proxies and CDNs cut a quiet connection.
	DefaultPing = 15 * time.Second
)

// ErrBodyTooLarge refuses a request past MaxBodyBytes.
var ErrBodyTooLarge = &http.MaxBytesError{Limit: MaxBodyBytes}

// Timeouts keep a stalled peer from holding a call for ever.
type Timeouts struct {
	// Silence is the longest gap in an upstream's stream.
	Silence time.Duration
	// Client is how long a client may take to send its body, or to accept a write.
	Client time.Duration
	// Ping is how long a client's stream may be quiet. Zero means DefaultPing.
	Ping time.Duration
}

// wholeReply is the longest wait for output that is not streamed, which comes only once it is all made.
func (t Timeouts) wholeReply() time.Duration { return 6 * t.Silence }

// Needs is what the relay takes from the other areas.
type Needs struct {
	Channels   *channel.Store
	Scheduler  *channel.Scheduler
	Prices     *price.Store
	Keys       *apikey.Store
	Ledger     *ledger.Ledger
	Refusals   *usage.Refusals
	Now        clock.Clock
	Guard      outbound.Guard
	Timeouts   Timeouts
	FeaturesOf func(ctx context.Context, user account.User) (feature.Features, error)
	SelfMode   bool
	Log        *slog.Logger
}

// Relay makes calls to upstreams: those of API clients, of the chat, and of a channel's test.
type Relay struct {
	needs      Needs
	transport  http.RoundTripper
	lastInputs lastInputs
}

// New makes a relay.
func New(needs Needs) *Relay {
	// A bare transport follows no redirect. It uses no proxy, which would dial in the guard's place.
	transport := &http.Transport{
		DialContext:            needs.Guard.Dialer().DialContext,
		TLSHandshakeTimeout:    10 * time.Second,
		MaxResponseHeaderBytes: 256 << 10,
		MaxIdleConnsPerHost:    idleConnections,
		IdleConnTimeout:        50 * time.Second,
		ForceAttemptHTTP2:      true,
		HTTP2:                  &http.HTTP2Config{SendPingTimeout: 30 * time.Second},
	}
	transport.RegisterProtocol("builtin", echoapi.Upstream{Pace: echoPace})
	return &Relay{needs: needs, transport: transport, lastInputs: newLastInputs()}
}
