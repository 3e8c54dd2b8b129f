package relay

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
)

// holdStep is how many tokens of output a stream's hold grows by.
const holdStep = 2048

// hold is the money that is set aside for a running call.
type hold struct {
	event   ledger.Event
	request ledger.Request
	amount  money.Micros
	since   time.Time
	// growsAfter is the output past which the hold must grow.
	growsAfter int64
	// searches is how many the hold was last grown for.
	searches int64
}

func (c *runningCall) holdRequest(offer Offer) ledger.Request {
	estimate := price.Usage{Tokens: price.Tokens(c.input), Details: c.request.Expected}
	estimate.Output = c.request.Estimate.Output
	estimate.Service, estimate.Region = dearest(offer.Rates, c.servicesReaching(offer))
	var otherModels []string
	for _, other := range offer.reaching(c.request.OtherModels) {
		otherModels = append(otherModels, other.Value)
	}
	return ledger.Request{
		RequestID:   c.RequestID,
		UserID:      c.User.ID,
		Root:        c.User.IsRoot(),
		KeyID:       c.Key.ID,
		KeyCap:      c.Key.SpendCap,
		API:         c.request.Endpoint,
		Model:       c.request.Model,
		OtherModels: otherModels,
		Streamed:    c.request.Streams,
		Rates:       offer.Rates,
		Unpriced:    offer.Unpriced,
		Estimate:    estimate,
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
	c.held = &hold{event: event, request: request, amount: event.Reserved, since: time.Now()}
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

// growHold keeps the hold ahead of a stream's output, and up with its searches.
// It gives a fault if no payer covers the next step.
func (a *attempt) growHold() *fault.Error {
	made := a.meter.OutputSoFar()
	searches := a.meter.Details.Searches + a.meter.Details.FileSearches
	if a.held == nil || (made <= a.held.growsAfter && searches <= a.held.searches) || a.meter.Closing != nil {
		return nil
	}
	a.held.searches = searches
	request := a.held.request
	next := made + holdStep
	if limit := request.Estimate.Output; made <= limit {
		next = min(next, limit)
	}
	a.held.cover(next)
	request.Estimate, _ = a.usage()
	request.Estimate.Output += next - made
	request.Estimate.OutputAudio += a.request.Expected.OutputAudio
	request.Estimate.OutputImage += a.request.Expected.OutputImage
	needed := request.Rates.Most(request.Estimate)
	if needed <= a.held.amount {
		return nil
	}
	a.held.amount = needed
	return a.relay.needs.Ledger.Grow(a.caller, a.held.event, request)
}

func (c *runningCall) settle(ctx context.Context, last result) error {
	if c.held == nil {
		return nil
	}
	held := c.held
	c.held = nil
	outcome := ledger.Outcome{Ending: last.ending, Attempts: c.attempts, LatencyMS: time.Since(held.since).Milliseconds()}
	outcome.Translation = last.translation
	outcome.UpstreamCost = c.upstreamCost(ctx, last)
	if last.meter != nil {
		outcome.Charged = true
		outcome.Usage = last.usage
		outcome.Estimated = last.estimated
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
func (c *runningCall) voidIfUnsettled(ctx context.Context) {
	_ = c.settle(ctx, result{ending: ledger.Failed}) // The panic is what gets reported.
}
