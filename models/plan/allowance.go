package plan

import (
	"math"
	"time"

	"github.com/stile-console/stile/internal/cycle"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/ledger"
)

// windows gives the spend limits in the order of ledger.Spans.
func (l Limits) windows() [len(ledger.Spans)]*money.Micros {
	return [...]*money.Micros{l.Spend5h, l.Spend7d, l.Spend30d}
}

// spendIn gives the most that the windows let one user spend in a stretch of time, or Unlimited if none is set.
func (l Limits) spendIn(seconds int64) money.Micros {
	var least money.Micros = Unlimited
	for i, limit := range l.windows() {
		if limit == nil {
			continue
		}
		allowed := money.Micros(timesRenewed(int64(*limit), seconds, ledger.Spans[i].Seconds))
		if least == Unlimited || allowed < least {
			least = allowed
		}
	}
	return least
}

// trafficIn gives what a limit on traffic allows one user in a term, or Unlimited.
// A calendar cycle is taken to last as long as one in a term, but the remainder has its own.
func (l Limits) trafficIn(limit, seconds int64) int64 {
	if l.TrafficFollowsTerm() {
		return times(limit, cycle.CountIn(time.Duration(seconds)*time.Second))
	}
	return timesRenewed(limit, seconds, int64(cycle.TermCycle/time.Second))
}

// timesRenewed multiplies a limit by the periods that begin within a stretch of time.
func timesRenewed(limit, seconds, periodSeconds int64) int64 {
	return times(limit, max(ledger.RoundUp(seconds, periodSeconds)/periodSeconds, 1))
}

// times stops short of overflow.
func times(limit, periods int64) int64 { return min(limit, math.MaxInt64/2/periods) * periods }

// Room gives what limits with a window would let a user spend now, after what their windows hold already.
func (l Limits) Room(windows []ledger.Window) money.Micros {
	room := money.Max
	for i, limit := range l.windows() {
		if limit != nil {
			room = min(room, *limit-windows[i].Committed-windows[i].Reserved)
		}
	}
	return max(room, 0)
}
