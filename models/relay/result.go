package relay

import (
	"time"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

// result is how an attempt went.
type result struct {
	key     channel.Ref
	channel *channel.Channel
	took    time.Duration
	status  int
	ending  ledger.Ending
	// problem says for root what went wrong, whoever's fault it was.
	problem string
	// failure counts against the channel.
	failure *channel.Failure
	// foreign marks a rejection of sealed state that another account made.
	foreign bool
	// wasBilled marks a whole reply that the caller did not get.
	wasBilled bool
	// translation is nil for an attempt that passed through.
	translation *ledger.Translation
	// meter is nil if there is nothing to charge.
	meter     *dialect.Meter
	usage     price.Usage
	estimated bool
	// finish sends the end of the reply, once the charge is durable. It is nil where another upstream may be tried.
	finish func() error
}

func (r result) endsCall() bool { return r.finish != nil }

// reject makes a failure the request's own, so that it counts against no channel.
func (r *result) reject(problem dialect.Problem) {
	r.ending = ledger.Rejected
	r.failure = nil
	r.foreign = problem.Foreign
}

func abandoned(status int, meter *dialect.Meter) result {
	return result{status: status, ending: ledger.Abandoned, meter: meter, finish: func() error { return ErrCallerGone }}
}
