package relay

import (
	"context"
	"errors"
	"slices"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

// schedule begins the call's choice of channels.
func (c *runningCall) schedule(ctx context.Context, offer Offer) (*channel.Selection, error) {
	request := c.request
	selection := c.beginSelection(offer)
	if request.PreviousID != "" {
		if err := c.pinToPrevious(ctx, selection); err != nil {
			return nil, err
		}
	}
	// A user's sealed calls that name no session are taken for one.
	sealed := request.Sealed != dialect.Unsealed
	session := channel.Session{
		UserID: c.User.ID, Name: request.Session, Sealed: sealed, Needed: request.Sealed == dialect.CarriesSealed,
	}
	if session.Name == "" && !sealed && offer.Candidates[0].IsTranslated() {
		c.nameByOpening(&session)
	}
	if request.Free || (session.Name == "" && !sealed) {
		return selection, nil
	}
	err := selection.Follow(ctx, session)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, ledger.ErrUnavailable
	}
	return selection, err
}

// nameByOpening lets a translated conversation find its reasoning and its cache again, though it names no session.
func (c *runningCall) nameByOpening(session *channel.Session) {
	prompt, err := c.decoded()
	if err != nil {
		return
	}
	session.Name = prompt.Opening()
	isAnswer := func(message dialect.Message) bool { return message.Speaker == dialect.Assistant }
	session.IsNew = !slices.ContainsFunc(prompt.Messages, isAnswer)
}

func (c *runningCall) beginSelection(offer Offer) *channel.Selection {
	return c.relay.needs.Scheduler.Begin(channel.Demand{
		Candidates: offer.Candidates, Model: offer.Model, Route: c.request.Endpoint, Free: c.request.Free,
	})
}

// pinToPrevious sends a call that continues a stored reply only to the key that has it.
func (c *runningCall) pinToPrevious(ctx context.Context, selection *channel.Selection) error {
	previous, err := c.relay.needs.Ledger.Response(ctx, c.User.ID, c.request.PreviousID)
	if fault.Is(err, fault.CodeNotFound) {
		return fault.Invalid(c.request.PreviousField,
			"Previous response not found. It must come from one of your own calls of the last 30 days.")
	}
	if err != nil {
		return err
	}
	if !selection.Pin(channel.Ref{ChannelID: previous.ChannelID, KeyPrint: previous.KeyPrint}) {
		return fault.New(fault.CodeUnavailable,
			"The upstream that holds the previous response does not serve this model now. "+
				"Send the whole conversation instead.")
	}
	return nil
}

// keepSession runs before the reply ends, since the next call may follow at once on another replica.
func (c *runningCall) keepSession(ctx context.Context, selection *channel.Selection) {
	if err := selection.KeepSession(ctx); err != nil {
		c.relay.needs.Log.Warn("a session's key could not be stored", "request_id", c.RequestID, "error", err)
	}
}
