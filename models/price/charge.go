package price

import (
	"cmp"
	"slices"

	"github.com/stile-console/stile/internal/money"
)

// tokenKinds are in the order of a charge's lines.
var tokenKinds = [...]Kind{
	KindInput, KindInputAudio, KindInputImage, KindCacheRead, KindCacheReadAudio,
	KindCacheWrite, KindCacheWrite1h, KindOutput, KindOutputAudio, KindOutputImage,
}

// Lines gives the terms of a call's charge. Holds, charges and costs all come from here.
func (r Rates) Lines(usage Usage) Lines { return r.linesIn(Lines{}, usage) }

// Charge gives what a call comes to.
func (r Rates) Charge(usage Usage) money.Micros {
	// Every hold asks, and room for the usual lines keeps them off the heap.
	var room [4]Line
	return r.linesIn(room[:0], usage).Total()
}

func (r Rates) linesIn(room Lines, usage Usage) Lines {
	usage = usage.Sane()
	lines := r.withTokens(room, usage)
	if r.Unit == PerCall || (r.Unit != NoUnit && lines.Total() == 0) {
		lines = r.withUnit(lines, usage)
	}
	lines = r.withSearches(lines, KindSearch, usage.Searches)
	return r.withSearches(lines, KindFileSearch, usage.FileSearches)
}

// Most gives the charge of a call that is yet to be made, whether its reply will count tokens or only units.
func (r Rates) Most(estimate Usage) money.Micros {
	cost := r.Charge(estimate)
	if r.Unit == NoUnit {
		return cost
	}
	return max(cost, r.Charge(Usage{Details: estimate.Details}))
}

// CanPrice reports a usage that has something which the rates charge by. Rates that are all zero price anything.
func (r Rates) CanPrice(usage Usage) bool {
	chargesTokens := slices.ContainsFunc(tokenKinds[:], func(kind Kind) bool { return r.RateOf(kind) > 0 })
	switch {
	case r.Unit.countIn(usage) > 0:
		return true
	case chargesTokens || len(r.Tiers) > 0:
		return usage.Input > 0 || usage.Output > 0
	default:
		return or(r.UnitRate, 0) == 0
	}
}

// withTokens keeps apart only the tokens that have a rate of their own.
func (r Rates) withTokens(lines Lines, usage Usage) Lines {
	rates, above := r.At(cmp.Or(usage.LongestInput, usage.Input))
	apart := func(rate *money.Micros, count int64) int64 {
		if rate == nil {
			return 0
		}
		return count
	}
	inputAudio := apart(rates.InputAudio, usage.InputAudio)
	inputImage := apart(rates.InputImage, usage.InputImage)
	readAudio := apart(rates.CacheReadAudio, usage.CacheReadAudio)
	written1h := apart(rates.CacheWrite1h, usage.CacheWrite1h)
	outputAudio := apart(rates.OutputAudio, usage.OutputAudio)
	outputImage := apart(rates.OutputImage, usage.OutputImage)
	counts := [len(tokenKinds)]int64{
		usage.uncached() - inputAudio - inputImage, inputAudio, inputImage,
		usage.CacheRead - readAudio, readAudio,
		usage.CacheWrite - written1h, written1h,
		usage.Output - outputAudio - outputImage, outputAudio, outputImage,
	}
	services := r.servicesOf(usage)
	for i, kind := range tokenKinds {
		if counts[i] > 0 {
			line := Line{Kind: kind, Quantity: counts[i], Rate: rates.RateOf(kind), Per: million}
			line.Above = above
			line.Services = services
			lines = append(lines, line)
		}
	}
	return lines
}

func (r Rates) servicesOf(usage Usage) []Service {
	var services []Service
	for _, name := range [...]string{usage.Service, usage.Region} {
		if percent, offered := r.ServicePercent[name]; offered {
			services = append(services, Service{Name: name, Percent: percent})
		}
	}
	return services
}

// PercentOf gives what tokens cost in a service tier or a region.
func (r Rates) PercentOf(service string) int64 {
	if percent, offered := r.ServicePercent[service]; offered {
		return percent
	}
	return FullPercent
}

func (r Rates) withUnit(lines Lines, usage Usage) Lines {
	count := r.Unit.countIn(usage)
	if count == 0 {
		return lines
	}
	line := Line{Kind: Kind(r.Unit), Quantity: count, Rate: or(r.UnitRate, 0), Per: 1}
	if r.Unit == PerCharacters {
		line.Per = million
	}
	isFree := func(other Line) bool { return other.Rate == 0 }
	return append(slices.DeleteFunc(lines, isFree), line)
}

func (u Unit) countIn(usage Usage) int64 {
	switch u {
	case PerCall:
		return 1 + usage.ExtraCalls
	case PerImage:
		return usage.Images
	case PerSecond:
		return usage.Seconds
	case PerCharacters:
		return usage.Characters
	default:
		return 0
	}
}

func (r Rates) withSearches(lines Lines, kind Kind, count int64) Lines {
	if count == 0 {
		return lines
	}
	unpriced := r.Search == nil && (kind == KindSearch || r.FileSearch == nil)
	return append(lines, Line{Kind: kind, Quantity: count, Rate: r.RateOf(kind), Per: 1, Unpriced: unpriced})
}
