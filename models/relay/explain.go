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
	if found, priced := prices.Match(model); priced {
		explanation.Price = &found
	}
	if route, routed := catalog.Route(model); routed {
		explanation.Route = &route
	}
	for _, client := range known.Dialects {
		_, converses := client.(dialect.Conversational)
		if converses != known.Converses(model) {
			continue
		}
		if steps := r.steps(catalog.Ways(client, model), client, model); len(steps) > 0 {
			explanation.Clients = append(explanation.Clients, Client{API: client.API(), Steps: steps})
		}
	}
	return explanation, nil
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
