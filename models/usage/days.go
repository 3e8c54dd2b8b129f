package usage

import (
	"time"

	"github.com/stile-console/stile/internal/fault"
)

const (
	defaultDays = 30
	maxDays     = 3700
)

// StartOfDay gives the first instant of a time's day, in its zone.
func StartOfDay(moment time.Time) time.Time {
	year, month, day := moment.Date()
	start := time.Date(year, month, day, 0, 0, 0, 0, moment.Location())
	if start.Day() != day {
		// Summer time skipped this midnight, so the day begins at the change.
		_, start = start.ZoneBounds()
	}
	return start
}

// dayAfter gives the start of a later or an earlier day. It goes by noon, which every day has.
func dayAfter(moment time.Time, days int) time.Time {
	year, month, day := moment.Date()
	return StartOfDay(time.Date(year, month, day+days, 12, 0, 0, 0, moment.Location()))
}

// Days gives the filter of the days from first to last in a zone.
// Without a last day it runs to today, and without a first it has 30 days.
func (s *Store) Days(first, last *time.Time, zone *time.Location) (Filter, error) {
	end := s.db.Now()
	if last != nil {
		end = *last
	} else if first != nil && first.After(end) {
		end = *first
	}
	filter := Filter{From: dayAfter(end.In(zone), 1-defaultDays), To: dayAfter(end.In(zone), 1)}
	if first != nil {
		filter.From = StartOfDay(first.In(zone))
	}
	switch {
	case !filter.From.Before(filter.To):
		return filter, fault.Invalid("to", "The last day is before the first.")
	case filter.To.After(dayAfter(filter.From, maxDays)):
		return filter, fault.Invalid("from", "Choose a range of at most %d days.", maxDays)
	}
	return filter, nil
}
