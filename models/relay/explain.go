package relay

import (
	"context"
	"slices"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/known"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/price"
)

// Explanation says what a call to a model would meet.
type Explanation struct {
	Model string
	// Price and Route are nil where none matches.
	Price *price.Price
	Route *channel.Route
	// Served is false where no active channel has the model.
	Served bool
	// Clients has an entry for each API in which the model can be called.
	Clients []Client
}

// Client is how the calls of one API would be served.
type Client struct {
	API dialect.API
	// Steps lists the channels in the order in which they would be tried now.
	Steps []Step
}

// Step is a channel in an explanation.
type Step struct {
	channel.Candidate
	Health channel.Health
}

// Explain asks the price table, the routes and the scheduler about any model name.
func (r *Relay) Explain(ctx context.Context, model string) (Explanation, error) {
	catalog, prices, err := r.channelsAndPrices(ctx)
	if err != nil {
		return Explanation{}, err
	}
	explanation := Explanation{Model: model, Served: len(catalog.Candidates(model)) > 0}
	found, priced := prices.Match(model)
	if priced {
		explanation.Price = &found
	}
	if route, routed := catalog.Route(model); routed {
		explanation.Route = &route
	}
	offer := Offer{Model: model, Rates: found.Rates, Candidates: catalog.Candidates(model)}
	for _, client := range known.Dialects {
		if !r.suits(client, offer) {
			continue
		}
		if steps := r.steps(catalog.Ways(client, model), client, model); len(steps) > 0 {
			explanation.Clients = append(explanation.Clients, Client{API: client.API(), Steps: steps})
		}
	}
	return explanation, nil
}

// suits reports an API that a model is made for, by its name or else by what its price counts.
func (r *Relay) suits(client dialect.Dialect, offer Offer) bool {
	if _, converses := client.(dialect.Conversational); converses {
		return known.Converses(offer.Model) && pricesText(offer.Rates) && offer.hasDialect(isConversational)
	}
	if offer.hasDialect(func(d dialect.Dialect) bool { return d == client }) || client.IsMadeFor(offer.Model) {
		return true
	}
	if pricesText(offer.Rates) {
		return false
	}
	sample, err := r.sampleCall(client, offer.Model)
	return err == nil && sample.checkCounted(offer) == nil
}

func (o Offer) hasDialect(fits func(d dialect.Dialect) bool) bool {
	return slices.ContainsFunc(o.Candidates, func(one channel.Candidate) bool { return fits(one.DialectFor(o.Model)) })
}

func isConversational(d dialect.Dialect) bool {
	_, converses := d.(dialect.Conversational)
	return converses
}

func (r *Relay) steps(ways []channel.Candidate, client dialect.Dialect, model string) []Step {
	var steps []Step
	demand := channel.Demand{Candidates: ways, Model: model, Route: client.API().Name}
	for _, candidate := range r.needs.Scheduler.Order(demand) {
		steps = append(steps, Step{Candidate: candidate, Health: r.needs.Scheduler.Health(candidate.Upstream)})
	}
	return steps
}

// UnpricedModels names the served models that no price matches.
func (r *Relay) UnpricedModels(ctx context.Context) ([]string, error) {
	catalog, prices, err := r.channelsAndPrices(ctx)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(catalog.Models(), func(model string) bool {
		_, priced := prices.Match(model)
		return priced
	}), nil
}
