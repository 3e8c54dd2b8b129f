package relay

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"net/http"
	"slices"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/payload"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

const requestIDPrefix = "req_"

// ErrCallerGone ends a call whose caller hung up. There is nobody left to tell.
var ErrCallerGone = errors.New("the caller has gone")

// Call is one request to be relayed.
type Call struct {
	RequestID string
	User      account.User
	// Key is the zero key for a call made in the console.
	Key     apikey.Key
	Dialect dialect.Dialect
	Path    string
	Query   string
	Header  http.Header
	// Body is released by the relay.
	Body *payload.Buffer
	Sink Sink
}

// NewRequestID makes the id under which a call is booked.
func NewRequestID() string {
	var random [12]byte
	_, _ = rand.Read(random[:]) // It never fails.
	return requestIDPrefix + hex.EncodeToString(random[:])
}

// Run relays a call, and lets its reply end only once the charge is durable.
// An error is for the caller to tell, even within a stream.
func (r *Relay) Run(ctx context.Context, call Call) error {
	defer call.Body.Release()
	c, err := r.read(call)
	if err != nil {
		return err
	}
	err = c.run(ctx)
	if refusal, refused := ledger.RefusalIn(err); refused {
		r.needs.Refusals.Count(c.User.ID, c.request.Model, refusal.Reason)
	}
	return err
}

// runningCall is a call whose request has been read.
type runningCall struct {
	Call
	relay   *Relay
	request *dialect.Request
	// prompt and promptErr are nil until the request has been decoded for a translation.
	prompt    *dialect.Prompt
	promptErr error
	// input is the best estimate there is until the upstream reports.
	input dialect.Tokens
	// offered is what the call is charged at.
	offered Offer
	// held is nil before the hold, after the settling, and for a free call.
	held     *hold
	attempts []ledger.Attempt
	// wasted is what upstreams report for attempts that are not charged. wastedUnknown says that there is more.
	wasted        money.Micros
	wastedUnknown bool
}

func (r *Relay) read(call Call) (*runningCall, error) {
	in := dialect.Incoming{Path: call.Path, Query: call.Query, Header: call.Header, Body: call.Body.Bytes()}
	request, err := call.Dialect.ReadRequest(in)
	if err != nil {
		return nil, err
	}
	c := &runningCall{Call: call, relay: r, request: request}
	c.input = c.estimateInput()
	return c, nil
}

func (c *runningCall) run(ctx context.Context) error {
	offer, err := c.offer(ctx)
	if err != nil {
		return err
	}
	c.offered = offer
	if c.request.WriteCount != nil {
		return c.count(ctx, offer)
	}
	if err := c.checkExtras(ctx, offer); err != nil {
		return err
	}
	if err := c.checkCounted(offer); err != nil {
		return err
	}
	offer.Candidates, err = c.countingChannels(offer)
	if err != nil {
		return err
	}
	selection, err := c.schedule(ctx, offer)
	if err != nil {
		return err
	}
	if err := c.hold(ctx, offer); err != nil {
		return err
	}
	defer c.voidIfUnsettled(ctx)
	if c.request.Streams && c.request.Job == nil {
		c.Sink.KeepAlive()
	}
	last := c.tryChannels(ctx, selection)
	if err := c.settle(ctx, last); err != nil {
		return err
	}
	c.keepSession(ctx, selection)
	return last.finish()
}

// offer has the candidates that can serve this very request.
func (c *runningCall) offer(ctx context.Context) (Offer, error) {
	offer, err := c.relay.offer(ctx, c.Key, c.request.Model, func(catalog *channel.Catalog) []channel.Candidate {
		ways := catalog.Ways(c.Dialect, c.request.Model)
		if c.request.Decode == nil && c.request.WriteCount == nil {
			return passingThrough(ways)
		}
		return ways
	})
	if err == nil && c.request.Decode != nil && !slices.ContainsFunc(offer.Candidates, passesThrough) {
		// No upstream could take what cannot be decoded, so no money is held for it.
		_, err = c.decoded()
	}
	return offer, err
}

// dropBody frees a long prompt for the rest of a stream, once no other upstream will need it.
func (c *runningCall) dropBody() {
	c.request.Forward = nil
	c.request.Decode = nil
	c.prompt = nil
	c.Body.Release()
}
