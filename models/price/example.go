package price

import (
	"maps"
	"slices"

	"github.com/stile-console/stile/internal/dialect"
)

const (
	exampleInput   = 1000
	exampleOutput  = 100
	exampleSeconds = 60
)

// Example is a made-up call, to show what some rates come to.
type Example struct {
	// Above and Service say how it differs from the first example.
	Above   int64
	Service string
	Lines   Lines
}

// Examples gives a call that uses every rate that is set, and then that call in each tier and service.
// Where the unit stands in for tokens, the last is a call that counts none.
func (r Rates) Examples() []Example {
	usage := r.exampleUsage()
	examples := []Example{{Lines: r.Lines(usage)}}
	for _, tier := range r.Tiers {
		long := usage
		long.Input += tier.Above
		long.Input = min(long.Input, r.lastInputOf(tier))
		examples = append(examples, Example{Above: tier.Above, Lines: r.Lines(long)})
	}
	for _, service := range slices.Sorted(maps.Keys(r.ServicePercent)) {
		served := usage
		served.Service = service
		examples = append(examples, Example{Service: service, Lines: r.Lines(served)})
	}
	hasUnit := func(line Line) bool { return line.Kind == Kind(r.Unit) }
	if r.Unit != NoUnit && !slices.ContainsFunc(examples[0].Lines, hasUnit) {
		examples = append(examples, Example{Lines: r.Lines(Usage{Details: exampleUnits})})
	}
	return examples
}

var exampleUnits = dialect.Details{Images: 1, Seconds: exampleSeconds, Characters: exampleInput}

func (r Rates) exampleUsage() Usage {
	count := func(kind Kind, quantity int64) int64 {
		isSet := func(optional OptionalRate) bool { return optional.Kind == kind && *optional.Rate != nil }
		if slices.ContainsFunc(r.Optional(), isSet) {
			return quantity
		}
		return 0
	}
	usage := Usage{Details: exampleUnits}
	usage.CacheWrite1h = count(KindCacheWrite1h, exampleInput)
	usage.CacheReadAudio = count(KindCacheReadAudio, exampleInput)
	usage.InputAudio = count(KindInputAudio, exampleInput)
	usage.InputImage = count(KindInputImage, exampleInput)
	usage.OutputAudio = count(KindOutputAudio, exampleOutput)
	usage.OutputImage = count(KindOutputImage, exampleOutput)
	usage.Searches = count(KindSearch, 1)
	usage.FileSearches = count(KindFileSearch, 1)
	usage.CacheRead = count(KindCacheRead, exampleInput) + usage.CacheReadAudio
	usage.CacheWrite = count(KindCacheWrite, exampleInput) + usage.CacheWrite1h
	usage.Input = exampleInput + usage.CacheRead + usage.CacheWrite + usage.InputAudio + usage.InputImage
	usage.Output = exampleOutput + usage.OutputAudio + usage.OutputImage
	return usage
}

// lastInputOf gives the most input that a tier's rates are for.
func (r Rates) lastInputOf(tier Tier) int64 {
	for _, next := range r.Tiers {
		if next.Above > tier.Above {
			return next.Above
		}
	}
	return MaxTokens
}
