package models

import (
	"cmp"
	"context"
	"slices"

	"github.com/stile-console/stile/internal/check"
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

// Speaks reports whether the model is served through a kind of API.
func (o Offer) Speaks(kind channel.Kind) bool {
	return slices.ContainsFunc(o.Candidates, func(candidate channel.Candidate) bool { return candidate.Kind == kind })
}

// Offer decides whether a key may call a model through a kind of API, with no query. The zero key allows all, and the empty kind is both.
// The relay, the model lists and chat all ask it.
func (s *Stores) Offer(ctx context.Context, key apikey.Key, kind channel.Kind, model string) (Offer, error) {
	catalog, catalogErr := s.Channels.Catalog(ctx)
	prices, pricesErr := s.Prices.Table(ctx)
	if err := cmp.Or(catalogErr, pricesErr); err != nil {
		return Offer{}, err
	}
	offer := Offer{Model: model, Candidates: catalog.Candidates(kind, model)}
	if len(offer.Candidates) == 0 {
		return offer, notServed(catalog, kind, check.Clip(model, price.MaxModelLength)).At("model")
	}
	if !key.Allows(model) {
		return offer, fault.Forbidden("This API key may not call %q.", model).At("model")
	}
	found, priced := prices.Match(model)
	if !priced && !s.Baseline.SelfMode {
		return offer, fault.New(fault.CodeNotFound, "%q has no price yet, so it cannot be called.", model).At("model")
	}
	offer.Rates, offer.Unpriced = found.Rates(), !priced
	return offer, nil
}

func notServed(catalog *channel.Catalog, kind channel.Kind, model string) *fault.Error {
	switch {
	case len(catalog.Candidates("", model)) == 0:
		return fault.New(fault.CodeNotFound, "There is no model named %q. /v1/models lists those that you can call.", model)
	case kind == channel.OpenAI:
		return fault.New(fault.CodeNotFound, "%q is served only through the Anthropic API, at /v1/messages.", model)
	default:
		return fault.New(fault.CodeNotFound, "%q is served only through the OpenAI API, such as /v1/chat/completions.", model)
	}
}

// Offers lists, by name, the models that Offer allows.
func (s *Stores) Offers(ctx context.Context, key apikey.Key, kind channel.Kind) ([]Offer, error) {
	catalog, err := s.Channels.Catalog(ctx)
	if err != nil {
		return nil, err
	}
	var offers []Offer
	for _, model := range catalog.Models() {
		if offer, err := s.Offer(ctx, key, kind, model); err == nil {
			offers = append(offers, offer)
		} else if fault.From(err) == nil {
			return nil, err
		}
	}
	return offers, nil
}

// UnpricedModels names the served models that no price matches.
func (s *Stores) UnpricedModels(ctx context.Context) ([]string, error) {
	catalog, catalogErr := s.Channels.Catalog(ctx)
	prices, pricesErr := s.Prices.Table(ctx)
	if err := cmp.Or(catalogErr, pricesErr); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(catalog.Models(), func(model string) bool {
		_, priced := prices.Match(model)
		return priced
	}), nil
}

// Explanation says what a call to a model would meet.
type Explanation struct {
	Model string
	// Price and Route are nil where none matches.
	Price *price.Price
	Route *channel.Route
	// Steps lists the channels of each kind in the order in which they would be tried now.
	Steps map[channel.Kind][]Step
}

// Step is a channel in an explanation.
type Step struct {
	channel.Candidate
	Health channel.Health
}

// Explain asks the price table, the routes and the scheduler about any model name.
func (s *Stores) Explain(ctx context.Context, model string) (Explanation, error) {
	explanation := Explanation{Model: model, Steps: map[channel.Kind][]Step{}}
	catalog, catalogErr := s.Channels.Catalog(ctx)
	prices, pricesErr := s.Prices.Table(ctx)
	if err := cmp.Or(catalogErr, pricesErr); err != nil {
		return explanation, err
	}
	if found, priced := prices.Match(model); priced {
		explanation.Price = &found
	}
	if route, routed := catalog.Route(model); routed {
		explanation.Route = &route
	}
	for _, kind := range known.Kinds() {
		for _, candidate := range s.Scheduler.Order(catalog.Candidates(kind, model)) {
			explanation.Steps[kind] = append(explanation.Steps[kind], Step{candidate, s.Scheduler.Health(candidate.Upstream)})
		}
	}
	return explanation, nil
}
