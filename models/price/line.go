package price

import (
	"math/bits"

	"github.com/stile-console/stile/internal/money"
)

// Kind says what a line of a charge counts. A unit's line has the unit's name.
type Kind string

// The kinds of token, and of search.
const (
	KindInput          Kind = "input"
	KindInputAudio     Kind = "input_audio"
	KindInputImage     Kind = "input_image"
	KindCacheRead      Kind = "cache_read"
	KindCacheReadAudio Kind = "cache_read_audio"
	KindCacheWrite     Kind = "cache_write"
	KindCacheWrite1h   Kind = "cache_write_1h"
	KindOutput         Kind = "output"
	KindOutputAudio    Kind = "output_audio"
	KindOutputImage    Kind = "output_image"
	KindSearch         Kind = "search"
	KindFileSearch     Kind = "file_search"
)

// Parts is how many parts of a micro-dollar an exact amount has: enough for a millionth and two percentages.
const Parts = million * FullPercent * FullPercent

// Line is one term of a charge: the quantity times the rate, over Per, times each service's percentage.
// Events store its JSON, so the names must not change.
type Line struct {
	Kind     Kind         `json:"kind"`
	Quantity int64        `json:"quantity"`
	Rate     money.Micros `json:"rate_usd_micros"`
	// Per is 1 or a million.
	Per int64 `json:"per"`
	// Above is the threshold of the tier that the call is in.
	Above int64 `json:"above_input_tokens,omitempty"`
	// Services has at most a service tier and a region.
	Services []Service `json:"services,omitempty"`
	// Unpriced marks searches for which the price has no rate.
	Unpriced bool `json:"unpriced,omitempty"`
}

// Service is a service tier or a region, and what tokens cost in it.
type Service struct {
	Name    string `json:"name"`
	Percent int64  `json:"percent"`
}

// Exact gives the term in whole micro-dollars, and Parts of one.
func (l Line) Exact() (whole money.Micros, parts int64) {
	factor := Parts / l.Per
	for _, service := range l.Services {
		factor = factor / FullPercent * service.Percent
	}
	high, low := bits.Mul64(uint64(l.Quantity*factor), uint64(l.Rate))
	quotient, remainder := bits.Div64(high, low, Parts)
	return money.Micros(quotient), int64(remainder)
}

// Lines are the terms of one charge.
type Lines []Line

// Total adds the exact terms, and rounds up once.
func (lines Lines) Total() money.Micros { return lines.Share(FullPercent) }

// Share gives a percentage of the exact sum, rounded up once.
func (lines Lines) Share(percent int64) money.Micros {
	var whole, parts int64
	for _, line := range lines {
		ownWhole, ownParts := line.Exact()
		whole += int64(ownWhole)
		parts += ownParts
	}
	const partsOfShare = Parts * FullPercent
	rest := (whole%FullPercent*Parts + parts) * percent
	return money.Micros(whole/FullPercent*percent + (rest+partsOfShare-1)/partsOfShare)
}

// ArePlain reports lines that follow from a call's four counts and its price's plain rates.
func (lines Lines) ArePlain() bool {
	for _, line := range lines {
		switch line.Kind {
		case KindInput, KindCacheRead, KindCacheWrite, KindOutput:
			if line.Above != 0 || line.Services != nil {
				return false
			}
		default:
			return false
		}
	}
	return true
}

// FreeSearches counts the searches for which the price has no rate.
func (lines Lines) FreeSearches() int64 {
	var searches int64
	for _, line := range lines {
		if line.Unpriced {
			searches += line.Quantity
		}
	}
	return searches
}
