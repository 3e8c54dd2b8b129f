package relay

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

// Call is one request to be relayed.
type Call struct {
	API       *API
	RequestID string
	User      account.User
	// Key is the zero key for a call made in the console.
	Key    apikey.Key
	Header http.Header
	Query  string
	Sink   Sink
}

// Sink takes a reply to the caller. An error from it means that the caller has gone.
type Sink interface {
	// Event sends one event. More says that another follows at once, so flushing can wait.
	Event(event sse.Event, more bool) error
	// Whole sends a reply that is not streamed, or an upstream's refusal.
	Whole(status int, contentType string, body []byte) error
}

// flight is a call on its way.
type flight struct {
	Call
	*request
	loan     *Body
	relay    *Relay
	started  time.Time
	attempts []ledger.Attempt
	// busy says that the last failure was an upstream short of capacity.
	busy bool
}

// verdict is how an attempt went.
type verdict struct {
	status int
	// failure counts against the channel. Unless final is set, another is tried.
	failure *channel.Failure
	final   bool
	ending  ledger.Ending
	// meter is nil if there is nothing to charge.
	meter *meter
	// finish sends the end of the reply, once the charge is durable.
	finish func() error
}

// Run reserves a call, tries the channels, settles, and only then lets the reply end. An error is the caller's to tell, even within a stream.
func (r *Relay) Run(ctx context.Context, call Call, body *Body) error {
	defer body.release()
	parsed, err := parseRequest(call.API, body.data)
	if err != nil {
		return err
	}
	offer, err := r.stores.Offer(ctx, call.Key, call.API.Kind, parsed.model)
	if err != nil {
		return err
	}
	f := &flight{Call: call, request: parsed, loan: body, relay: r}
	selection, err := f.schedule(ctx, offer.Candidates)
	if err != nil {
		return err
	}
	if call.API.free {
		last, _ := f.tryChannels(ctx, selection)
		return last.finish()
	}
	event, err := r.stores.Ledger.Hold(ctx, ledger.Request{
		RequestID: call.RequestID, UserID: call.User.ID, Root: call.User.IsRoot(), KeyID: call.Key.ID, KeyCap: call.Key.SpendCap, API: call.API.Name,
		Model: parsed.model, Streamed: parsed.streams, Rates: offer.Rates, Unpriced: offer.Unpriced, Estimate: parsed.estimate,
	})
	if err != nil {
		return err
	}
	finish, err := f.fly(ctx, selection, event)
	if err != nil {
		return err
	}
	return finish()
}

// fly settles in a deferred call, so that not even a panic leaves a reservation open.
func (f *flight) fly(ctx context.Context, selection *channel.Selection, event ledger.Event) (finish func() error, err error) {
	f.started = time.Now()
	outcome := ledger.Outcome{Ending: ledger.Failed}
	defer func() {
		outcome.Attempts, outcome.LatencyMS = f.attempts, time.Since(f.started).Milliseconds()
		err = f.relay.stores.Ledger.Settle(event, outcome)
	}()
	last, credential := f.tryChannels(ctx, selection)
	if outcome.Ending = last.ending; last.meter != nil {
		outcome.Charged = true
		outcome.Tokens, outcome.Estimated = last.meter.usage(f.estimate.Input)
		if f.stores && last.meter.responseID != "" {
			outcome.Response = &ledger.Response{ID: last.meter.responseID, ChannelID: credential.ChannelID, KeyPrint: credential.KeyPrint}
		}
	}
	return last.finish, nil
}

func (f *flight) schedule(ctx context.Context, candidates []channel.Candidate) (*channel.Selection, error) {
	routeKey := f.routeKey
	for _, name := range sessionHeaders {
		routeKey = cmp.Or(routeKey, f.Header.Get(name))
	}
	selection := f.relay.stores.Scheduler.Begin(candidates, f.User.ID, routeKey)
	if f.previousID == "" {
		return selection, nil
	}
	response, err := f.relay.stores.Ledger.Response(ctx, f.User.ID, f.previousID)
	switch {
	case fault.Is(err, fault.CodeNotFound):
		return nil, fault.Invalid("previous_response_id", "Previous response not found. It must come from one of your own calls of the last 30 days.")
	case err == nil && !selection.Pin(channel.Ref{ChannelID: response.ChannelID, KeyPrint: response.KeyPrint}):
		return nil, fault.New(fault.CodeUnavailable, "The upstream that holds the previous response does not serve this model now. Send the whole conversation instead.")
	}
	return selection, err
}

func (f *flight) tryChannels(ctx context.Context, selection *channel.Selection) (verdict, *channel.Credential) {
	for ctx.Err() == nil {
		credential := selection.Next()
		if credential == nil {
			return verdict{ending: ledger.Failed, finish: func() error { return f.exhausted(selection) }}, nil
		}
		started := time.Now()
		result := f.attempt(ctx, credential)
		attempt := ledger.Attempt{ChannelID: credential.ChannelID, KeyNumber: credential.Number, Status: result.status, Millis: time.Since(started).Milliseconds()}
		if result.failure != nil {
			// Many upstreams lack the free endpoint, and are healthy all the same.
			attempt.Problem, result.failure.Harmless = result.failure.Reason, f.API.free
			f.relay.stores.DB.Log.Warn("an upstream failed", "request_id", f.RequestID, "channel", credential.ChannelID, "key", credential.Number, "status", result.status)
		}
		f.attempts = append(f.attempts, attempt)
		selection.Done(credential, result.ending == ledger.Answered && !f.API.free, result.failure)
		if result.failure == nil || result.final {
			return result, credential
		}
		f.busy = result.status == http.StatusTooManyRequests || result.status == http.StatusServiceUnavailable || result.status == statusOverloaded
	}
	return abandoned(0, nil), nil
}

func (f *flight) exhausted(selection *channel.Selection) error {
	if wait := selection.Wait(); f.busy || len(f.attempts) == 0 {
		return fault.New(fault.CodeUnavailable, "Every upstream for this model is busy. Try again shortly. Nothing was charged.").After(max(wait, time.Second))
	}
	return fault.New(fault.CodeBadGateway, "No upstream could serve this call. Nothing was charged.")
}

// ErrCallerGone ends a call whose caller hung up. There is nobody left to tell.
var ErrCallerGone = errors.New("the caller has gone")

func abandoned(status int, m *meter) verdict {
	return verdict{status: status, ending: ledger.Abandoned, meter: m, finish: func() error { return ErrCallerGone }}
}
