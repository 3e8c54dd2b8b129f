package relay

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"net/http"
	"time"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/payload"
	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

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

// Sink takes a reply to the caller. An error from it means that the caller has gone.
type Sink interface {
	// Event sends one event. More says that another follows at once, so flushing can wait.
	Event(event sse.Event, more bool) error
	// Whole sends a reply that is not streamed, or an upstream's refusal.
	Whole(status int, contentType string, body []byte) error
}

// NewRequestID makes the id under which a call is booked.
func NewRequestID() string {
	var random [12]byte
	_, _ = rand.Read(random[:]) // It never fails.
	return "req_" + hex.EncodeToString(random[:])
}

// Run relays a call, and lets its reply end only once the charge is durable.
// An error is for the caller to tell, even within a stream.
func (r *Relay) Run(ctx context.Context, call Call) error {
	defer call.Body.Release()
	c, err := r.read(call)
	if err != nil {
		return err
	}
	offer, err := r.Offer(ctx, call.Key, call.Dialect.Vendor().Info().Kind, c.request.Model)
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
	defer c.voidIfUnsettled()
	last := c.tryChannels(ctx, selection)
	if err := c.settle(last); err != nil {
		return err
	}
	return last.finish()
}

// runningCall is a call whose request has been read.
type runningCall struct {
	Call
	relay   *Relay
	request *dialect.Request
	// held is nil before the hold, after the settling, and for a free call.
	held     *ledger.Event
	heldAt   time.Time
	attempts []ledger.Attempt
}

func (r *Relay) read(call Call) (*runningCall, error) {
	in := dialect.Incoming{Path: call.Path, Query: call.Query, Header: call.Header, Body: call.Body.Bytes()}
	request, err := call.Dialect.ReadRequest(in)
	if err != nil {
		return nil, err
	}
	return &runningCall{Call: call, relay: r, request: request}, nil
}

func (c *runningCall) hold(ctx context.Context, offer Offer) error {
	if c.request.Free {
		return nil
	}
	event, err := c.relay.needs.Ledger.Hold(ctx, ledger.Request{
		RequestID: c.RequestID,
		UserID:    c.User.ID,
		Root:      c.User.IsRoot(),
		KeyID:     c.Key.ID,
		KeyCap:    c.Key.SpendCap,
		API:       c.request.Endpoint,
		Model:     c.request.Model,
		Streamed:  c.request.Streams,
		Rates:     offer.Rates,
		Unpriced:  offer.Unpriced,
		Estimate:  price.Tokens(c.request.Estimate),
	})
	if err != nil {
		return err
	}
	c.held = &event
	c.heldAt = time.Now()
	return nil
}

func (c *runningCall) settle(last result) error {
	if c.held == nil {
		return nil
	}
	held := *c.held
	c.held = nil
	outcome := ledger.Outcome{Ending: last.ending, Attempts: c.attempts, LatencyMS: time.Since(c.heldAt).Milliseconds()}
	if last.meter != nil {
		tokens, estimated := last.meter.Usage(c.request.Estimate.Input)
		outcome.Charged = true
		outcome.Tokens = price.Tokens(tokens)
		outcome.Estimated = estimated
		outcome.Response = c.storedResponse(last)
	}
	return c.relay.needs.Ledger.Settle(held, outcome)
}

func (c *runningCall) storedResponse(last result) *ledger.Response {
	if !c.request.Stores || last.meter.ResponseID == "" {
		return nil
	}
	return &ledger.Response{ID: last.meter.ResponseID, ChannelID: last.key.ChannelID, KeyPrint: last.key.KeyPrint}
}

// voidIfUnsettled is deferred, so that not even a panic leaves a hold open.
func (c *runningCall) voidIfUnsettled() {
	_ = c.settle(result{ending: ledger.Failed}) // The panic is what gets reported.
}

// dropBody frees a long prompt for the rest of a stream, once no other upstream will need it.
func (c *runningCall) dropBody() {
	c.request.Forward = nil
	c.Body.Release()
}
