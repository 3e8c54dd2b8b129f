package plan

import (
	"math"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/ledger"
)

// trafficCycleSeconds is the length that a traffic cycle is taken to have in a term.
const trafficCycleSeconds = 30 * ledger.DaySeconds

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

// trafficIn gives the most that one user may move through one node in a stretch of time, or Unlimited.
func (l Limits) trafficIn(seconds int64) int64 {
	return timesRenewed(l.TrafficBytes, seconds, trafficCycleSeconds)
}

// timesRenewed multiplies a limit by the periods that begin within a stretch of time, and stops short of overflow.
func timesRenewed(limit, seconds, periodSeconds int64) int64 {
	periods := max(ledger.RoundUp(seconds, periodSeconds)/periodSeconds, 1)
	return min(limit, math.MaxInt64/2/periods) * periods
}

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
