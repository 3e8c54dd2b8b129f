package ledger

import (
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/price"
)

const (
	// NoKey is the key id of a call made in the console's chat.
	NoKey int64 = 0
	// NoChannel is the channel id of a call that reached none.
	NoChannel int64 = 0
	// NoPlan is the plan id of a call that no plan admitted.
	NoPlan int64 = 0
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
	// CostSource is set on the last attempt, if the call's cost is known.
	CostSource *CostSource `json:"cost,omitempty"`
}

// Event is one call. Its JSON is what the caller may see.
type Event struct {
	ID        int64   `json:"id"`
	StartedAt Instant `json:"time"`
	RequestID string  `json:"request_id"`
	State     State   `json:"state"`
	Model     string  `json:"model"`
	price.Tokens
	Charge    money.Micros `json:"usd_micros" gorm:"column:cost"`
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
	// UpstreamCost is what the call cost the site, or nil if that is unknown.
	UpstreamCost *money.Micros `json:"-"`
	// PlanID is the plan that admitted the call. It stays when a stream moves on to the balance.
	PlanID int64 `json:"-"`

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

// TableName names the table for GORM.
func (Event) TableName() string { return "usage_events" }

// IsError reports a call that ended without a whole reply, other than by the caller's own choice.
func (e Event) IsError() bool {
	return e.State == Expired || (e.Ending != Answered && e.Ending != Abandoned)
}

func (e Event) chargeTo(payer Payer) money.Micros {
	if e.Payer == payer {
		return e.Charge
	}
	return 0
}
