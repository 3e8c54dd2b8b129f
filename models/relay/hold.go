package relay

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

// holdStep is how many tokens of output a stream's hold grows by.
const holdStep = 2048

// hold is the money that is set aside for a running call.
type hold struct {
	event   ledger.Event
	request ledger.Request
	since   time.Time
	// growsAfter is the output past which the hold must grow.
	growsAfter int64
}

func (c *runningCall) holdRequest(offer Offer) ledger.Request {
	estimate := price.Usage{Tokens: price.Tokens(c.input), Details: c.request.Expected}
	estimate.Output = c.request.Estimate.Output
	return ledger.Request{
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
		Estimate:  estimate,
	}
}

func (c *runningCall) hold(ctx context.Context, offer Offer) error {
	if c.request.Free {
		return nil
	}
	request := c.holdRequest(offer)
	event, err := c.relay.needs.Ledger.Hold(ctx, request)
	if err != nil {
		return err
	}
	c.held = &hold{event: event, request: request, since: time.Now()}
	c.held.cover(min(request.Estimate.Output, ledger.SmallHoldOutput))
	return nil
}

// cover notes how much output the hold is for.
func (h *hold) cover(output int64) {
	h.growsAfter = output
	if output == h.request.Estimate.Output {
		// Output is counted by estimate, so a stream that keeps to its limit may seem to pass it.
		h.growsAfter += min(output, holdStep)
	}
}

// growHold keeps the hold ahead of a stream's output. It gives a fault if no payer covers the next step.
func (c *runningCall) growHold(ctx context.Context, meter *dialect.Meter) *fault.Error {
	made := meter.OutputSoFar()
	if c.held == nil || made <= c.held.growsAfter || meter.Closing != nil {
		return nil
	}
	request := c.held.request
	next := made + holdStep
	if limit := request.Estimate.Output; made <= limit {
		next = min(next, limit)
	}
	c.held.cover(next)
	tokens, _ := meter.Usage(c.input)
	tokens.Output += next - made
	request.Estimate.Tokens = price.Tokens(tokens)
	return c.relay.needs.Ledger.Grow(ctx, c.held.event, request)
}

func (c *runningCall) settle(last result) error {
	if c.held == nil {
		return nil
	}
	held := c.held
	c.held = nil
	outcome := ledger.Outcome{Ending: last.ending, Attempts: c.attempts, LatencyMS: time.Since(held.since).Milliseconds()}
	outcome.Translation = last.translation
	if last.meter != nil {
		tokens, estimated := last.meter.Usage(c.input)
		outcome.Charged = true
		outcome.Usage = price.Usage{Tokens: price.Tokens(tokens), Details: last.meter.Details}
		outcome.Estimated = estimated
		outcome.Response = c.storedResponse(last)
		c.rememberInput(last.meter)
	}
	return c.relay.needs.Ledger.Settle(held.event, outcome)
}

func (c *runningCall) storedResponse(last result) *ledger.Response {
	if !c.request.Stores || last.translation != nil || last.meter.ResponseID == "" {
		return nil
	}
	return &ledger.Response{ID: last.meter.ResponseID, ChannelID: last.key.ChannelID, KeyPrint: last.key.KeyPrint}
}

// voidIfUnsettled is deferred, so that not even a panic leaves a hold open.
func (c *runningCall) voidIfUnsettled() {
	_ = c.settle(result{ending: ledger.Failed}) // The panic is what gets reported.
}
