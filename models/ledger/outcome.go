package ledger

import (
	"slices"

	"github.com/stile-console/stile/models/price"
)

// maxAttempts bounds an event. Of more, it keeps the first and the last.
const maxAttempts = 50

// Outcome settles a call.
type Outcome struct {
	// Charged commits the tokens. Otherwise the call is void.
	Charged   bool
	Usage     price.Usage
	Estimated bool
	// UpstreamCost is nil if it is unknown.
	UpstreamCost *UpstreamCost
	Ending       Ending
	LatencyMS    int64
	Attempts     []Attempt
	// Translation is nil for a call that passed through.
	Translation *Translation
	// Response is set when the upstream stored a response that a later call may continue.
	Response *Response
}

func (o Outcome) applyTo(event Event) Event {
	event.State = Void
	event.Ending = o.Ending
	event.LatencyMS = o.LatencyMS
	event.Translation = o.Translation.bounded()
	event.Attempts = o.Attempts
	if extra := len(o.Attempts) - maxAttempts; extra > 0 {
		event.Attempts = slices.Concat(o.Attempts[:maxAttempts/2], o.Attempts[maxAttempts/2+extra:])
	}
	if len(o.Attempts) > 0 {
		event.ChannelID = o.Attempts[len(o.Attempts)-1].ChannelID
	}
	if o.Charged {
		o.charge(&event)
	}
	if o.UpstreamCost != nil {
		o.UpstreamCost.applyTo(&event)
	}
	return event
}

func (o Outcome) charge(event *Event) {
	event.State = Committed
	event.Tokens = o.Usage.Tokens.Sane()
	event.Estimated = o.Estimated
	lines := event.heldRates.Lines(o.Usage)
	event.Charge = lines.Total()
	if !lines.ArePlain() {
		event.ChargeLines = lines
	}
}
