// Package relay takes a call to an AI model through its offer, hold, attempts and settling: start at Run.
// It knows no API's field names, and nothing of how the call arrived.
package relay

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/internal/recent"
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
	MaxBodyBytes = 32 << 20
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
	Channels  *channel.Store
	Scheduler *channel.Scheduler
	Prices    *price.Store
	// ListRates gives the catalogue's rates for an upstream's name of a model, from memory.
	ListRates  func(ctx context.Context, model string) (price.Rates, bool)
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
	transports transports
	lastInputs lastInputs
	uncounted  *recent.Map[jobWay, price.Usage]
}

// New makes a relay.
func New(needs Needs) *Relay {
	return &Relay{
		needs: needs, transports: newTransports(needs.Guard), lastInputs: newLastInputs(),
		uncounted: recent.NewMap[jobWay, price.Usage](uncountedLife, maxUncounted),
	}
}
