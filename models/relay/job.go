package relay

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

func (c *runningCall) isSlowJob() bool { return c.request.Job != nil && c.request.Job.Slow }

// attemptJob outlasts a caller who hangs up. The upstream bills the job anyway, and only its end says for how much.
func (c *runningCall) attemptJob(caller context.Context, pick channel.Pick) result {
	ctx, cancel := context.WithCancel(context.WithoutCancel(caller))
	defer cancel()
	stop := context.AfterFunc(caller, func() {
		select {
		case <-ctx.Done():
		case <-time.After(c.patience()):
			cancel()
		}
	})
	defer stop()
	tried := c.attempt(ctx, pick, nil)
	if caller.Err() != nil && tried.ending == ledger.Answered {
		tried.ending = ledger.Abandoned
		tried.finish = func() error { return ErrCallerGone }
	}
	return tried
}

// narrowBlame keeps a job's failure from resting a key for conversations. Upstreams that lack a route say so in
// many ways, and anyone may send a chat model to any route. Only a bad key and a rate limit reach further.
func (r *result) narrowBlame() {
	if r.failure == nil || r.status == http.StatusTooManyRequests || r.failure.Blame == dialect.BlameRoute {
		return
	}
	// A 403 here is mostly for a model that the account must first be cleared for.
	if r.failure.Blame != dialect.BlameKey || r.status == http.StatusForbidden {
		r.failure.Blame = dialect.BlameModelAtRoute
	}
}

// reported gives what a job's upstream has counted, and the characters, which the request itself tells.
func (a *attempt) reported() price.Usage {
	usage := price.Usage{Tokens: price.Tokens(a.meter.Tokens), Details: a.meter.Details}
	usage.Characters = a.request.Expected.Characters
	return usage
}

// jobCounts takes the dialect's guess only where the price finds nothing in the report.
func (a *attempt) jobCounts() (usage price.Usage, estimated bool) {
	usage = a.reported()
	if a.canPrice(usage) {
		return usage, false
	}
	guess := usageOf(a.request.Job.Guess(&a.meter))
	guess.ExtraCalls = usage.ExtraCalls
	return guess, true
}

func (a *attempt) canCharge() bool {
	usage, _ := a.jobCounts()
	return a.canPrice(usage)
}

func (a *attempt) canPrice(usage price.Usage) bool {
	return canPrice(a.offered.Rates, a.plainOnly(usage, a.credential.Upstream))
}

// plainOnly leaves out the images that an upstream was asked to make dearer, since no price by the image covers them.
func (c *runningCall) plainOnly(usage price.Usage, upstream *channel.Upstream) price.Usage {
	reaches := func(upgrade dialect.Named) bool { return !upstream.Overrides(upgrade.Field) }
	if slices.ContainsFunc(c.request.Job.Upgrades, reaches) {
		usage.Images = 0
	}
	return usage
}

func usageOf(count dialect.Count) price.Usage {
	return price.Usage{Tokens: price.Tokens(count.Tokens), Details: count.Details}
}
