package relay

import (
	"cmp"
	"slices"

	"github.com/stile-console/stile/internal/catalogue"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/price"
)

// usage gives what the attempt would be charged by if it ended now, and whether any of that is an estimate.
func (a *attempt) usage() (usage price.Usage, estimated bool) {
	usage, estimated = a.counts()
	// A price by the call covers the search of a model that always makes one.
	if usage.Searches == 0 && a.passesOn(a.request.SearchField) && a.offered.Rates.Unit != price.PerCall {
		usage.Searches = 1
		estimated = estimated || a.offered.Rates.Search != nil
	}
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
	return price.Usage{Tokens: price.Tokens(tokens), Details: a.meter.DetailsSoFar()}, estimated
}

// passesOn reports a field of the caller's that this upstream gets as it was given. The empty one is no field.
func (a *attempt) passesOn(field string) bool {
	return field != "" && a.translation == nil && !a.credential.Upstream.Overrides(field)
}

// servicesAsked lists the services that this upstream was asked for.
func (a *attempt) servicesAsked() []dialect.Service {
	staysHere := func(service dialect.Service) bool { return !a.passesOn(service.Field) }
	return slices.DeleteFunc(slices.Clone(a.request.Services), staysHere)
}

func (a *attempt) chargeSoFar() money.Micros {
	usage, _ := a.usage()
	return a.offered.Rates.Charge(usage)
}
