package relay

import (
	"context"
	"slices"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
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
	first := o.Candidates[0]
	conversational, chats := first.DialectFor(o.Model).(dialect.Conversational)
	return conversational, chats && known.Converses(first.UpstreamModel(o.Model)) && pricesText(o.Rates)
}

func passesThrough(candidate channel.Candidate) bool { return !candidate.IsTranslated() }

func passingThrough(ways []channel.Candidate) []channel.Candidate {
	if !slices.ContainsFunc(ways, channel.Candidate.IsTranslated) {
		return ways
	}
	return slices.DeleteFunc(slices.Clone(ways), channel.Candidate.IsTranslated)
}

// Offer decides whether a key may call a model as a client of some vendor's, with no query. The zero key allows all.
// The model lists and the chat ask it, and calls take the same steps.
func (r *Relay) Offer(ctx context.Context, key apikey.Key, client channel.Kind, model string) (Offer, error) {
	return r.offer(ctx, key, model, func(catalog *channel.Catalog) []channel.Candidate {
		if client == channel.AnyKind {
			return catalog.Candidates(model)
		}
		return catalog.Ways(known.MainDialect(client), model)
	})
}

func (r *Relay) offer(
	ctx context.Context, key apikey.Key, model string, find func(catalog *channel.Catalog) []channel.Candidate,
) (Offer, error) {
	catalog, prices, err := r.channelsAndPrices(ctx)
	if err != nil {
		return Offer{}, err
	}
	offer := Offer{Model: model, Candidates: find(catalog)}
	if err := offer.checkServed(catalog); err != nil {
		return Offer{}, err
	}
	if err := checkKeyAllows(key, "model", model); err != nil {
		return Offer{}, err
	}
	if err := offer.findRates(prices, r.needs.SelfMode); err != nil {
		return Offer{}, err
	}
	return offer, nil
}

func (o Offer) checkServed(catalog *channel.Catalog) error {
	if len(o.Candidates) == 0 {
		return notServed(catalog, check.Clip(o.Model, price.MaxModelLength))
	}
	return nil
}

func (o *Offer) findRates(prices price.Table, selfMode bool) error {
	found, priced := prices.Match(o.Model)
	if !priced && !selfMode {
		return refuseModel(ledger.ReasonUnpriced, "%q has no price yet, so it cannot be called.", o.Model)
	}
	o.Rates = found.Rates
	o.Unpriced = !priced
	return nil
}

func notServed(catalog *channel.Catalog, model string) error {
	if len(catalog.Candidates(model)) > 0 {
		return refuseModel(ledger.ReasonNoChannel,
			"No channel serves %q at this route. Only conversations are translated; "+
				"any other call needs a channel of its own API.", model)
	}
	if catalog.Lists(model) {
		return refuseModel(ledger.ReasonNoChannel, "No channel serves %q just now.", model)
	}
	return refuseModel(ledger.ReasonUnknownModel,
		"There is no model named %q. /v1/models lists those that you can call.", model)
}

func refuseModel(reason ledger.Reason, text phrase.Text, model string) error {
	return ledger.Refuse(reason, fault.New(fault.CodeNotFound, text, model).At("model"))
}

func checkKeyAllows(key apikey.Key, field, model string) error {
	if key.Allows(model) {
		return nil
	}
	refusal := fault.Forbidden("This API key may not call %q.", check.Clip(model, price.MaxModelLength))
	return ledger.Refuse(ledger.ReasonKeyModels, refusal.At(field))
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
