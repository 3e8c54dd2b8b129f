package cycle

import "time"

// TermCycle is how long a cycle within a term lasts.
const TermCycle = 30 * 24 * time.Hour

// CountIn gives how many cycles a term of some length has. The last takes any remainder.
func CountIn(length time.Duration) int64 { return max(int64(length/TermCycle), 1) }

// InTerm gives the cycle of a term that holds an instant, or the nearest to it.
func InTerm(term Period, now time.Time) Period {
	last := CountIn(term.End.Sub(term.Start)) - 1
	index := min(max(int64(now.Sub(term.Start)/TermCycle), 0), last)
	start := term.Start.Add(time.Duration(index) * TermCycle)
	if index == last {
		return Period{Start: start, End: term.End}
	}
	return Period{Start: start, End: start.Add(TermCycle)}
}
