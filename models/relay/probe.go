package relay

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

const (
	probeTimeout     = 30 * time.Second
	slowProbeTimeout = 3 * time.Minute
	probeOutputLimit = 16
	parallelProbes   = 16
)

var errEchoIsOff = errors.New("the echo upstream is offered only in test mode")

// Probe is a channel's test: under each key it makes the attempt that a call would, with no hold and no charge.
// A key that works ends its cooldown. The empty model is the channel's first.
func (r *Relay) Probe(ctx context.Context, channelID int64, model string) ([]channel.Probe, error) {
	upstream, err := r.needs.Channels.Upstream(ctx, channelID)
	if err != nil {
		return nil, err
	}
	model = cmp.Or(model, upstream.Models[0])
	if !slices.Contains(upstream.Models, model) {
		return nil, fault.Invalid("model", "The channel does not serve this model.")
	}
	probes := make([]channel.Probe, len(upstream.Credentials))
	var group errgroup.Group
	group.SetLimit(parallelProbes)
	for i := range upstream.Credentials {
		group.Go(func() (err error) {
			probes[i], err = r.probeKey(ctx, &upstream.Credentials[i], model)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return probes, nil
}

func (r *Relay) probeKey(ctx context.Context, credential *channel.Credential, model string) (channel.Probe, error) {
	upstream := credential.Upstream
	probe := channel.Probe{KeyNumber: credential.Number, Model: model}
	if r.echoIsOff(upstream) {
		probe.Problem = errEchoIsOff.Error()
		return probe, nil
	}
	call, err := r.sampleCall(upstream.DialectFor(model), model)
	if err != nil {
		return probe, err
	}
	timeout := probeTimeout
	if call.isSlowJob() {
		timeout = slowProbeTimeout
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	tried := call.attempt(ctx, channel.Pick{Credential: credential, Route: call.request.Endpoint}, nil)
	probe.Millis = tried.took.Milliseconds()
	switch tried.ending {
	case ledger.Answered:
		r.needs.Scheduler.Revive(credential.Ref)
	case ledger.Abandoned:
		probe.Problem = ctx.Err().Error()
	default:
		probe.Problem = tried.problem
	}
	return probe, nil
}

// sampleCall is the shortest call to a model in a dialect.
func (r *Relay) sampleCall(d dialect.Dialect, model string) (*runningCall, error) {
	prompt := &dialect.Prompt{DefaultLimit: probeOutputLimit}
	prompt.Say(dialect.User, dialect.Text("Reply with OK."))
	written, err := ownCall(d, model, prompt, discard{})
	if err != nil {
		return nil, err
	}
	return r.read(written)
}

func (r *Relay) echoIsOff(upstream *channel.Upstream) bool {
	return upstream.IsEcho() && !r.needs.Channels.OffersEcho()
}

// discard is the sink of a reply that nobody reads.
type discard struct{ inProcess }

func (discard) Event(sse.Event, bool) error { return nil }

func (discard) Whole(int, []byte) error { return nil }
