package relay

import (
	"bytes"
	"cmp"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/sse"
	"github.com/stile-console/stile/models/price"
)

// usage gives what the attempt would be charged by if it ended now, and whether any of that is an estimate.
func (a *attempt) usage() (usage price.Usage, estimated bool) {
	usage, estimated = a.counts()
	usage.CacheWrite1h += a.meter.HiddenWrite1h
	if usage.Searches > 1 && catalogue.TraitsOf(a.target.Model).OneSearchACall {
		usage.Searches = 1
	}
	// A reply that does not say how it was served, as when it breaks off, counts as served as it was asked.
	service, region := dearest(a.offered.Rates, a.servicesAsked())
	usage.Service = cmp.Or(usage.Service, service)
	usage.Region = cmp.Or(usage.Region, region)
	return usage, estimated
}

func (a *attempt) counts() (usage price.Usage, estimated bool) {
	if a.request.Job != nil {
		return a.jobCounts()
	}
	tokens, estimated := a.meter.Usage(a.input)
	return price.Usage{Tokens: price.Tokens(tokens), Details: a.meter.Details}, estimated
}

// servicesAsked lists the services that this upstream was asked for.
func (a *attempt) servicesAsked() []dialect.Service {
	if a.translation != nil {
		return nil
	}
	var asked []dialect.Service
	for _, service := range a.request.Services {
		if !a.credential.Upstream.Overrides(service.Field) {
			asked = append(asked, service)
		}
	}
	return asked
}

// withOwnCost puts the caller's charge in place of a cost that the upstream has just reported, which is for root alone.
func (a *attempt) withOwnCost(data []byte) []byte {
	teller, tellsCost := a.upstream.(dialect.CostTeller)
	if !a.meter.ShowsCost || !tellsCost {
		return data
	}
	a.meter.ShowsCost = false
	usage, _ := a.usage()
	return teller.WithCost(data, a.offered.Rates.Cost(usage))
}

func (a *attempt) eventWithOwnCost(event sse.Event) sse.Event {
	if !a.meter.ShowsCost {
		return event
	}
	return sse.New(event.Name, bytes.Map(dropLineEnding, a.withOwnCost(event.Data)))
}
