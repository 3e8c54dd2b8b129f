package price

import (
	"cmp"
	"maps"
	"regexp"
	"slices"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
)

const (
	// MaxTiers is twice as many as any provider has.
	MaxTiers    = 8
	maxServices = 16
)

var serviceName = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,39}$`)

// Check refuses rates that cannot be stored, and puts the tiers in order and the services under their own names.
func (r *Rates) Check() error {
	all := append([]OptionalRate{{KindInput, new(&r.Input)}, {KindOutput, new(&r.Output)}}, r.Optional()...)
	for _, one := range all {
		if err := checkRate(one.Kind.Field(), *one.Rate); err != nil {
			return err
		}
	}
	if err := r.checkUnit(); err != nil {
		return err
	}
	if err := r.checkTiers(); err != nil {
		return err
	}
	return r.checkServices()
}

func checkRate(field string, rate *money.Micros) error {
	return money.Between(field, or(rate, 0), 0, MaxRate)
}

func (r *Rates) checkUnit() error {
	switch {
	case r.Unit == NoUnit && r.UnitRate == nil:
		return nil
	case !slices.Contains(Units, r.Unit):
		return fault.Invalid("unit", "Choose a unit: call, image, second or million_characters.")
	case r.UnitRate == nil:
		return fault.Invalid("unit_usd_micros", "This is required.")
	default:
		return checkRate("unit_usd_micros", r.UnitRate)
	}
}

func (r *Rates) checkTiers() error {
	if len(r.Tiers) > MaxTiers {
		return fault.Invalid("tiers", "List at most %d.", MaxTiers)
	}
	r.Tiers = slices.SortedFunc(slices.Values(r.Tiers), func(a, b Tier) int { return cmp.Compare(a.Above, b.Above) })
	for i, tier := range r.Tiers {
		if tier.Above < 1 || tier.Above >= MaxTokens {
			return fault.Invalid("tiers", "A tier begins above 1 to %d input tokens.", MaxTokens-1)
		}
		if i > 0 && tier.Above == r.Tiers[i-1].Above {
			return fault.Invalid("tiers", "Two tiers begin above %d input tokens.", tier.Above)
		}
		for _, rate := range []*money.Micros{&tier.Input, &tier.Output, tier.CacheRead, tier.CacheWrite, tier.CacheWrite1h} {
			if err := checkRate("tiers", rate); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Rates) checkServices() error {
	const field = "service_percent"
	typed := r.ServicePercent
	r.ServicePercent = nil
	if len(typed) == 0 {
		return nil
	}
	if len(typed) > maxServices {
		return fault.Invalid(field, "List at most %d.", maxServices)
	}
	r.ServicePercent = map[string]int64{}
	for _, written := range slices.Sorted(maps.Keys(typed)) {
		name := dialect.ServiceNamed(written)
		earlier, twice := r.ServicePercent[name]
		switch {
		case !serviceName.MatchString(name):
			return fault.Invalid(field, "%q is not the name of a service tier or a region.", check.Clip(written, 60))
		case name == dialect.Standard:
			return fault.Invalid(field, "%q is the plain price, so it takes no percentage.", written)
		case twice && earlier != typed[written]:
			return fault.Invalid(field, "%q is given twice.", name)
		}
		if err := check.Between(field+"."+name, typed[written], 1, MaxPercent); err != nil {
			return err
		}
		r.ServicePercent[name] = typed[written]
	}
	return nil
}
