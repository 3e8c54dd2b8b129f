package listprice

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/price"
)

// period is prices that hold from a day on, at some hours, or when a request asks for a service.
type period struct {
	Constraint struct {
		StartDate string `json:"start_date"`
		StartTime string `json:"start_time"`
	} `json:"constraint"`
	When   map[string]string `json:"when"`
	Prices figures           `json:"prices"`
}

// ratesOn gives what a model costs on a day, or says why that cannot be taken.
func (m model) ratesOn(day string) (price.Rates, error) {
	periods, variants, err := m.periods()
	if err != nil {
		return price.Rates{}, fault.Invalid("", "Its prices are not numbers.")
	}
	plain := dearestOn(periods, day)
	rates, err := plain.rates()
	if err != nil {
		return price.Rates{}, err
	}
	rates.ServicePercent = map[string]int64{}
	for name, changed := range servicesOn(variants, day) {
		merged := maps.Clone(plain)
		maps.Copy(merged, changed)
		// A service that cannot be priced is left out, and the relay refuses it.
		if served, err := merged.rates(); err == nil {
			rates.ServicePercent[name] = percentThatCovers(rates, served)
		}
	}
	err = Check(&rates)
	return rates, err
}

func (m model) periods() (periods, variants []period, err error) {
	if m.Variants != nil {
		if err := json.Unmarshal(m.Variants, &variants); err != nil {
			return nil, nil, err
		}
	}
	if isList(m.Prices) {
		err = json.Unmarshal(m.Prices, &periods)
		return periods, variants, err
	}
	var always period
	err = json.Unmarshal(m.Prices, &always.Prices)
	return []period{always}, variants, err
}

// dearestOn picks the last period that has begun. A price has no hours, so of those that have, the dearest counts.
func dearestOn(periods []period, day string) figures {
	var held figures
	for i, next := range periods {
		switch {
		case i == 0:
			held = next.Prices
		case next.Constraint.StartDate > day:
		case next.Constraint.StartTime == "" || next.Prices.sum() > held.sum():
			held = next.Prices
		}
	}
	return held
}

// servicesOn gives the figures that each service changes. Of two variants that name a figure, the first counts.
func servicesOn(variants []period, day string) map[string]figures {
	services := map[string]figures{}
	for _, variant := range slices.Backward(variants) {
		name := variant.service()
		if name == dialect.Standard || variant.Constraint.StartDate > day {
			continue
		}
		if services[name] == nil {
			services[name] = figures{}
		}
		maps.Copy(services[name], variant.Prices)
	}
	return services
}

// service is Standard for a variant that no relayed call can ask for, such as a batch.
func (p period) service() string {
	for _, field := range dialect.ServiceFields {
		if value, asked := p.When[field]; asked && len(p.When) == 1 {
			return dialect.ServiceNamed(value)
		}
	}
	return dialect.Standard
}
