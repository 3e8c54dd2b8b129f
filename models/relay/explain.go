package relay

import (
	"context"
	"slices"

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
	// Steps lists the channels of each kind in the order in which they would be tried now.
	Steps map[channel.Kind][]Step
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
	explanation := Explanation{Model: model, Steps: map[channel.Kind][]Step{}}
	if found, priced := prices.Match(model); priced {
		explanation.Price = &found
	}
	if route, routed := catalog.Route(model); routed {
		explanation.Route = &route
	}
	for _, kind := range known.Kinds() {
		demand := channel.Demand{Candidates: catalog.Candidates(kind, model), Model: model}
		for _, candidate := range r.needs.Scheduler.Order(demand) {
			step := Step{Candidate: candidate, Health: r.needs.Scheduler.Health(candidate.Upstream)}
			explanation.Steps[kind] = append(explanation.Steps[kind], step)
		}
	}
	return explanation, nil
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
