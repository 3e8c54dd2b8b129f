// Package cycle works out monthly periods from the calendar alone, so nothing has to run when one ends.
package cycle

import (
	"strings"
	"sync"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/when"
)

// Never is the reset day of a cycle that does not end.
const Never = 0

// Cycle starts over at midnight on a day of each month. A month without that day uses its last.
type Cycle struct {
	ResetDay int `json:"reset_day"`
	// ResetTimeZone is an IANA name, or empty for the server's default.
	ResetTimeZone string `json:"reset_time_zone"`
}

// Monthly starts over on the first of the month, in the default zone.
var Monthly = Cycle{ResetDay: 1}

// Check validates a cycle.
func (c *Cycle) Check() error {
	if c.ResetTimeZone = strings.TrimSpace(c.ResetTimeZone); c.ResetTimeZone != "" {
		zone, err := when.Zone("reset_time_zone", c.ResetTimeZone)
		if err != nil {
			return err
		}
		c.ResetTimeZone = zone.String()
	}
	return check.Between("reset_day", c.ResetDay, Never, 31)
}

// Period is one turn of a cycle. Both times are zero if the cycle never ends.
type Period struct{ Start, End time.Time }

// Calendar finds periods, and keeps the zones it has loaded.
type Calendar struct {
	fallback *time.Location
	zones    sync.Map // name → *time.Location
}

// NewCalendar makes a calendar for a default zone.
func NewCalendar(fallback *time.Location) *Calendar { return &Calendar{fallback: fallback} }

// Period gives the turn of a cycle that holds an instant.
func (c *Calendar) Period(cycle Cycle, now time.Time) Period {
	if cycle.ResetDay == Never {
		return Period{}
	}
	zone := c.zone(cycle.ResetTimeZone)
	year, month, _ := now.In(zone).Date()
	if turn(year, month, cycle.ResetDay, zone).After(now) {
		month--
	}
	return Period{Start: turn(year, month, cycle.ResetDay, zone), End: turn(year, month+1, cycle.ResetDay, zone)}
}

func (c *Calendar) zone(name string) *time.Location {
	if known, ok := c.zones.Load(name); ok {
		return known.(*time.Location)
	}
	zone, err := time.LoadLocation(name)
	if name == "" || err != nil {
		zone = c.fallback
	}
	c.zones.Store(name, zone)
	return zone
}

func turn(year int, month time.Month, day int, zone *time.Location) time.Time {
	day = min(day, time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day())
	midnight := time.Date(year, month, day, 0, 0, 0, 0, zone)
	if midnight.Day() != day {
		// Summer time skipped this midnight, so the day begins at the change.
		_, midnight = midnight.ZoneBounds()
	}
	return midnight.UTC()
}
