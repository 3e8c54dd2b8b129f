package relay

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"net/http"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/payload"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/ledger"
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
	// input is the best estimate there is until the upstream reports.
	input dialect.Tokens
	// held is nil before the hold, after the settling, and for a free call.
	held     *hold
	attempts []ledger.Attempt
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
	offer, err := c.relay.Offer(ctx, c.Key, c.Dialect.Vendor().Info().Kind, c.request.Model)
	if err != nil {
		return err
	}
	if err := c.checkExtras(ctx, offer); err != nil {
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
	if c.request.Streams {
		c.Sink.KeepAlive()
	}
	last := c.tryChannels(ctx, selection)
	if err := c.settle(last); err != nil {
		return err
	}
	c.keepSession(ctx, selection)
	return last.finish()
}

// dropBody frees a long prompt for the rest of a stream, once no other upstream will need it.
func (c *runningCall) dropBody() {
	c.request.Forward = nil
	c.Body.Release()
}
