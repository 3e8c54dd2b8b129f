package ledger

import (
	"slices"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/price"
)

const (
	// maxAttempts bounds an event. Of more, it keeps the first and the last.
	maxAttempts = 50
	// NoKey is the key id of a call made in the console's chat.
	NoKey int64 = 0
	// NoChannel is the channel id of a call that reached none.
	NoChannel int64 = 0
	// NoReply is the status of an attempt at which the upstream gave no reply.
	NoReply = 0
)

// State is where a call stands in the books.
type State string

// The states. Only a committed call costs anything.
const (
	Reserved  State = "reserved"
	Committed State = "committed"
	Void      State = "void"
	Expired   State = "expired"
)

// Payer says what a call is charged to.
type Payer string

// The payers. Nobody pays for root's calls without a plan, nor for those that self mode only meters.
const (
	PaidByPlan    Payer = "plan"
	PaidByBalance Payer = "balance"
	PaidByNobody  Payer = "none"
)

// Ending says how a call ended, where that was not with a whole reply.
type Ending string

// The endings.
const (
	Answered Ending = ""
	// Rejected is the upstream's verdict on the request itself.
	Rejected  Ending = "rejected"
	Failed    Ending = "failed"
	Broken    Ending = "broken"
	Abandoned Ending = "abandoned"
	// Stopped is a stream that reached a limit of money.
	Stopped Ending = "stopped"
)

// Attempt is one try at one key of one channel. It is for root's eyes.
type Attempt struct {
	ChannelID int64  `json:"channel"`
	KeyNumber int    `json:"key"`
	Status    int    `json:"status,omitempty"`
	Millis    int64  `json:"ms"`
	Problem   string `json:"problem,omitempty"`
}

// Event is one call. Its JSON is what the caller may see.
type Event struct {
	ID        int64   `json:"id"`
	StartedAt Instant `json:"time"`
	RequestID string  `json:"request_id"`
	State     State   `json:"state"`
	Model     string  `json:"model"`
	price.Tokens
	Cost      money.Micros `json:"usd_micros"`
	Estimated bool         `json:"estimated"`
	// Translation is nil for a call that passed through.
	Translation *Translation `json:"translation" gorm:"serializer:json"`

	UserID    int64            `json:"-"`
	KeyID     int64            `json:"-"`
	Payer     Payer            `json:"-"`
	ProcessID int64            `json:"-"`
	API       string           `json:"-" gorm:"column:api"`
	Streamed  bool             `json:"-"`
	Reserved  money.Micros     `json:"-"`
	Rates     price.PlainRates `json:"-" gorm:"embedded;embeddedPrefix:price_"`
	Unpriced  bool             `json:"-"`
	// Underheld marks a call that is not streamed, and holds less than its output limit could cost.
	Underheld bool `json:"-"`
	// ChargedSecond is when the cost entered the user's windows.
	ChargedSecond int64     `json:"-"`
	ChannelID     int64     `json:"-"`
	Ending        Ending    `json:"-"`
	LatencyMS     int64     `json:"-" gorm:"column:latency_ms"`
	Attempts      []Attempt `json:"-" gorm:"serializer:json"`
	// ChargeLines is nil where the lines follow from Tokens and Rates.
	ChargeLines price.Lines `json:"-" gorm:"serializer:json"`

	// heldRates are all the rates of a call that is running.
	heldRates *price.Rates
}

// Lines gives the terms of the charge.
func (e Event) Lines() price.Lines {
	if e.ChargeLines != nil {
		return e.ChargeLines
	}
	return e.Rates.Rates().Lines(price.Usage{Tokens: e.Tokens})
}

func (e *Event) chargeFor(usage price.Usage) {
	lines := e.heldRates.Lines(usage)
	e.Cost = lines.Total()
	if !lines.ArePlain() {
		e.ChargeLines = lines
	}
}

// TableName names the table for GORM.
func (Event) TableName() string { return "usage_events" }

// IsError reports a call that ended without a whole reply, other than by the caller's own choice.
func (e Event) IsError() bool {
	return e.State == Expired || (e.Ending != Answered && e.Ending != Abandoned)
}

func (e Event) costTo(payer Payer) money.Micros {
	if e.Payer == payer {
		return e.Cost
	}
	return 0
}

// Outcome settles a call.
type Outcome struct {
	// Charged commits the tokens. Otherwise the call is void.
	Charged   bool
	Usage     price.Usage
	Estimated bool
	Ending    Ending
	LatencyMS int64
	Attempts  []Attempt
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
		event.State = Committed
		event.Tokens = o.Usage.Tokens.Sane()
		event.Estimated = o.Estimated
		event.chargeFor(o.Usage)
	}
	return event
}
