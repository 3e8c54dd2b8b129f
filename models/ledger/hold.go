package ledger

import (
	"context"
	"errors"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/price"
)

const (
	// SmallHoldOutput is the most output that a stream holds at its start.
	// Coding agents ask for many times as much, and use a few hundred tokens.
	SmallHoldOutput = 8192
	// growWait is how long a stream waits for a slow database before it goes on without a larger hold.
	growWait = 2 * time.Second
)

// Request asks for the hold of a call.
type Request struct {
	RequestID string
	UserID    int64
	Root      bool
	KeyID     int64
	KeyCap    *money.Micros
	API       string
	Model     string
	// OtherModels may answer in its place, so a plan must pay for them too.
	OtherModels []string
	Streamed    bool
	Rates       price.Rates
	Unpriced    bool
	// Estimate is the input as far as it can be told, and the most output that the request allows.
	Estimate price.Usage
}

func (r Request) wholeHold() money.Micros { return r.Rates.Most(r.Estimate) }

func (r Request) smallHold() money.Micros {
	r.Estimate.Output = min(r.Estimate.Output, SmallHoldOutput)
	return r.wholeHold()
}

// Hold admits a call and sets its money aside, or refuses it, atomically across goroutines and replicas.
// Settle must follow.
func (l *Ledger) Hold(ctx context.Context, request Request) (Event, error) {
	return l.ask(ctx, &operation{kind: holding, request: &request})
}

// TryHold answers as Hold would, and sets nothing aside.
func (l *Ledger) TryHold(ctx context.Context, request Request) (Event, error) {
	return l.ask(ctx, &operation{kind: trying, request: &request})
}

func (l *Ledger) ask(ctx context.Context, op *operation) (Event, error) {
	if err := l.readAdmission(ctx, op); err != nil {
		return Event{}, err
	}
	// The caller waits even if its client has gone: a hold that nobody knows of would never be settled.
	err := l.writer.submit(op, nil)
	if errors.Is(err, errWindowFull) {
		return Event{}, l.explainFullWindow(ctx, op.request.UserID, op.admission.plan)
	}
	if err != nil {
		return Event{}, err
	}
	return *op.event, nil
}

func (l *Ledger) readAdmission(ctx context.Context, op *operation) error {
	coverage, err := l.rules.Coverage(ctx, op.request.UserID)
	if err != nil {
		return err
	}
	op.admission = l.admissionOf(coverage, op.request)
	op.admission.maxCalls = int64(l.rules.MaxCalls(ctx))
	return nil
}

// Grow raises a running stream's hold to the whole of a request's estimate, under the payer that now covers it.
// If none does, it gives the fault with which the stream must end. An outage ends no stream.
func (l *Ledger) Grow(ctx context.Context, held Event, request Request) *fault.Error {
	op := &operation{kind: growing, request: &request, event: &held}
	err := l.readAdmission(ctx, op)
	if err == nil {
		patience := time.NewTimer(growWait)
		defer patience.Stop()
		err = l.writer.submit(op, patience.C)
	}
	refusal, _ := RefusalIn(err)
	return refusal.Fault
}
