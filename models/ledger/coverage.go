package ledger

import (
	"slices"
	"time"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/wildcard"
)

// Plan is what the ledger needs to know of a subscription that pays for calls. A nil limit is no limit.
type Plan struct {
	ID        int64         `json:"-"`
	Name      string        `json:"plan"`
	ExpiresAt *time.Time    `json:"expires_at"`
	Limit5h   *money.Micros `json:"-"`
	Limit7d   *money.Micros `json:"-"`
	Limit30d  *money.Micros `json:"-"`
	// Models has the patterns that the plan pays for, and is empty for all.
	Models         []string `json:"models,omitempty"`
	CallsPerMinute int64    `json:"calls_per_minute,omitempty"`
}

// PaysFor reports a model that the plan names, if it names any. It is false for nil.
func (p *Plan) PaysFor(model string) bool {
	matches := func(pattern string) bool { return wildcard.Match(pattern, model) }
	return p != nil && (len(p.Models) == 0 || slices.ContainsFunc(p.Models, matches))
}

// Coverage says which plan pays for a user now, if any.
type Coverage struct {
	Plan        *Plan
	EverHadPlan bool
}

// Span is the length of one rolling window.
type Span struct {
	Name    string
	Seconds int64
}

const (
	// HourSeconds is the length of an hour.
	HourSeconds = 3600
	// DaySeconds is the length of a UTC day.
	DaySeconds           = 24 * HourSeconds
	longestWindowSeconds = 30 * DaySeconds
)

// Spans lists the windows, the shortest first.
var Spans = [...]Span{{"5h", 5 * HourSeconds}, {"7d", 7 * DaySeconds}, {"30d", longestWindowSeconds}}

// limits gives the plan's limits in the order of Spans.
func (p *Plan) limits() [len(Spans)]*money.Micros {
	if p == nil {
		return [len(Spans)]*money.Micros{}
	}
	return [...]*money.Micros{p.Limit5h, p.Limit7d, p.Limit30d}
}
