// Package price says what a model's tokens cost.
package price

import "github.com/stile-console/stile/internal/money"

const (
	million = 1_000_000
	// MaxTokens and MaxRate bound the two factors of a cost, so that their product cannot overflow.
	MaxTokens = 1_000_000_000
	// MaxRate is the highest price of a million tokens.
	MaxRate = 100_000 * money.Dollar
	// MaxModelLength is the longest name of a model, or pattern of names.
	MaxModelLength = 190
)

// Rates are micro-dollars per million tokens.
type Rates struct {
	Input, Output, CacheRead, CacheWrite money.Micros
}

// Tokens are the counts of one call. Input is all input, cached or not.
type Tokens struct {
	Input      int64 `json:"input_tokens" gorm:"column:input_tokens"`
	Output     int64 `json:"output_tokens" gorm:"column:output_tokens"`
	CacheRead  int64 `json:"cache_read_tokens" gorm:"column:cache_read_tokens"`
	CacheWrite int64 `json:"cache_write_tokens" gorm:"column:cache_write_tokens"`
}

// Sane brings counts that came from outside into range, with the cached parts inside the input.
func (t Tokens) Sane() Tokens {
	t.Input, t.Output = min(max(t.Input, 0), MaxTokens), min(max(t.Output, 0), MaxTokens)
	t.CacheRead = min(max(t.CacheRead, 0), t.Input)
	t.CacheWrite = min(max(t.CacheWrite, 0), t.Input-t.CacheRead)
	return t
}

// Covers reports rates none of which is below the other's.
func (r Rates) Covers(other Rates) bool {
	return r.Input >= other.Input && r.Output >= other.Output &&
		r.CacheRead >= other.CacheRead && r.CacheWrite >= other.CacheWrite
}

// Part is one term of a cost.
type Part struct {
	Tokens int64
	Rate   money.Micros
}

// Exact gives the term in whole micro-dollars, and millionths of one.
func (p Part) Exact() (whole money.Micros, millionths int64) {
	fraction := p.Tokens * int64(p.Rate%million)
	return money.Micros(p.Tokens*int64(p.Rate/million) + fraction/million), fraction % million
}

// Parts gives the terms of a cost: uncached input, cache reads, cache writes and output.
func (r Rates) Parts(t Tokens) [4]Part {
	t = t.Sane()
	return [...]Part{{t.Input - t.CacheRead - t.CacheWrite, r.Input}, {t.CacheRead, r.CacheRead}, {t.CacheWrite, r.CacheWrite}, {t.Output, r.Output}}
}

// Cost adds the exact terms, and rounds up once.
func (r Rates) Cost(t Tokens) money.Micros {
	var cost money.Micros
	var fractions int64
	for _, part := range r.Parts(t) {
		whole, millionths := part.Exact()
		cost, fractions = cost+whole, fractions+millionths
	}
	return cost + money.Micros((fractions+million-1)/million)
}
