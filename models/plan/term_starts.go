package plan

import (
	"slices"
	"time"

	"github.com/stile-console/stile/internal/clock"
)

// termStarts is never empty. A subscription from before they were kept has one long term.
func (s Subscription) termStarts() []time.Time {
	if len(s.TermStarts) == 0 {
		return []time.Time{s.liveSince()}
	}
	return s.TermStarts
}

// termStartsAfter gives the starts that a change leaves. The first is that of the running cycle,
// so that a shorter term cannot join it to the one before.
func (c change) termStartsAfter(now time.Time) []time.Time {
	if c.unfinished != nil {
		return c.withinEnd([]time.Time{c.unfinished.Start, c.unfinished.End})
	}
	if c.restart || c.begins(now) {
		return []time.Time{now}
	}
	starts := []time.Time{c.before.CycleAt(now).Start}
	for _, start := range c.before.termStarts()[1:] {
		if !start.After(now) {
			continue
		}
		if !c.removedUntil.IsZero() && !start.Before(c.removedUntil) {
			start = start.Add(c.after.ExpiresAt.Sub(c.before.ExpiresAt))
		}
		starts = append(starts, start)
	}
	if start, added := c.addedTermStart(starts[len(starts)-1]); added {
		starts = append(starts, start)
	}
	return c.withinEnd(starts)
}

// withinEnd drops the starts of terms that would be empty.
func (c change) withinEnd(starts []time.Time) []time.Time {
	for len(starts) > 1 && !starts[len(starts)-1].Before(c.after.ExpiresAt) {
		starts = starts[:len(starts)-1]
	}
	return slices.CompactFunc(starts, time.Time.Equal)
}

// addedTermStart gives the start of the term that a renewal adds. A gift of less than a term only lengthens the last.
func (c change) addedTermStart(lastStart time.Time) (start time.Time, added bool) {
	oldEnd := c.before.ExpiresAt
	switch {
	case c.renewedDays == 0:
		return time.Time{}, false
	case !c.after.ExpiresAt.Before(oldEnd.AddDate(0, 0, c.renewedDays)):
		return oldEnd, true
	default:
		// A free plan is only filled up, so its last term must be whole before another begins.
		return clock.Later(oldEnd, lastStart.AddDate(0, 0, c.renewedDays)), c.payment.PayerID != 0
	}
}

// startsCycle reports a stored change with which a term begins now.
func (c change) startsCycle(now time.Time) bool {
	if c.restart || c.begins(now) {
		return true
	}
	movedUp := !c.removedUntil.IsZero() && c.after.ExpiresAt.After(now)
	return movedUp && slices.ContainsFunc(c.after.TermStarts[1:], now.Equal)
}
