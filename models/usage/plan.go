// Package usage keeps the books: balances, spend windows, and the ledger in which every call is reserved and then committed.
package usage

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/money"
)

// Plan is what the ledger needs to know of a subscription that pays for calls. A nil limit is no limit.
type Plan struct {
	Name      string        `json:"plan"`
	ExpiresAt *time.Time    `json:"expires_at"`
	Limit5h   *money.Micros `json:"-"`
	Limit7d   *money.Micros `json:"-"`
	Limit30d  *money.Micros `json:"-"`
}

// Coverage says which plan pays for a user now, if any.
type Coverage struct {
	Plan        *Plan
	EverHadPlan bool
}

// PlanSource finds a user's coverage. It runs for every call, so it should answer from memory.
type PlanSource func(ctx context.Context, userID int64) (Coverage, error)

// span is one rolling window.
type span struct {
	name    string
	seconds int64
}

const (
	hourSeconds = 3600
	daySeconds  = 24 * hourSeconds
)

var spans = [...]span{{"5h", 5 * hourSeconds}, {"7d", 7 * daySeconds}, {"30d", 30 * daySeconds}}

// limits gives the plan's limits in the order of spans.
func (p *Plan) limits() [len(spans)]*money.Micros {
	if p == nil {
		return [len(spans)]*money.Micros{}
	}
	return [...]*money.Micros{p.Limit5h, p.Limit7d, p.Limit30d}
}
