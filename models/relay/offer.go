package relay

import (
	"context"
	"slices"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/price"
)

// Offer is a model that can be called: at what rates, and through which channels.
type Offer struct {
	Model string
	Rates price.Rates
	// Unpriced marks a model that self mode meters at zero.
	Unpriced   bool
	Candidates []channel.Candidate
}

// Speaks reports whether the model is served by a kind of channel.
func (o Offer) Speaks(kind channel.Kind) bool {
	return slices.ContainsFunc(o.Candidates, func(candidate channel.Candidate) bool { return candidate.Kind == kind })
}

// CanChat reports a model that answers in text.
func (o Offer) CanChat() bool {
	_, chats := o.chatDialect()
	return chats
}

func (o Offer) chatDialect() (dialect.Conversational, bool) {
	conversational, chats := known.DialectFor(o.Candidates[0].Kind, o.Model).(dialect.Conversational)
	return conversational, chats
}

// Offer decides whether a key may call a model through a kind of channel, with no query. The zero key allows all.
// Calls, the model lists and the chat all ask it.
func (r *Relay) Offer(ctx context.Context, key apikey.Key, kind channel.Kind, model string) (Offer, error) {
	catalog, prices, err := r.channelsAndPrices(ctx)
	if err != nil {
		return Offer{}, err
	}
	candidates := catalog.Candidates(kind, model)
	if len(candidates) == 0 {
		return Offer{}, notServed(catalog, check.Clip(model, price.MaxModelLength)).At("model")
	}
	if !key.Allows(model) {
		return Offer{}, fault.Forbidden("This API key may not call %q.", model).At("model")
	}
	found, priced := prices.Match(model)
	if !priced && !r.needs.SelfMode {
		return Offer{}, fault.New(fault.CodeNotFound, "%q has no price yet, so it cannot be called.", model).At("model")
	}
	return Offer{Model: model, Rates: found.Rates(), Unpriced: !priced, Candidates: candidates}, nil
}

func notServed(catalog *channel.Catalog, model string) *fault.Error {
	others := catalog.Candidates(channel.AnyKind, model)
	if len(others) == 0 {
		return fault.New(fault.CodeNotFound, "There is no model named %q. /v1/models lists those that you can call.", model)
	}
	return fault.New(fault.CodeNotFound, others[0].Vendor.Info().ServedOnlyHere, model)
}

// Offers lists, by name, the models that Offer allows.
func (r *Relay) Offers(ctx context.Context, key apikey.Key, kind channel.Kind) ([]Offer, error) {
	catalog, err := r.needs.Channels.Catalog(ctx)
	if err != nil {
		return nil, err
	}
	var offers []Offer
	for _, model := range catalog.Models() {
		offer, err := r.Offer(ctx, key, kind, model)
		if fault.From(err) != nil {
			continue
		}
		if err != nil {
			return nil, err
		}
		offers = append(offers, offer)
	}
	return offers, nil
}

func (r *Relay) channelsAndPrices(ctx context.Context) (*channel.Catalog, price.Table, error) {
	catalog, err := r.needs.Channels.Catalog(ctx)
	if err != nil {
		return nil, price.Table{}, err
	}
	prices, err := r.needs.Prices.Table(ctx)
	if err != nil {
		return nil, price.Table{}, err
	}
	return catalog, prices, nil
}
