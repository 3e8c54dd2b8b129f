// Package when reads dates and time zones as people write them.
package when

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // The static binary cannot count on the system's zones.

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
	"golang.org/x/text/width"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

var zones sync.Map // name → *time.Location

// Zone finds an IANA time zone, forgiving its case and spaces where it can.
func Zone(field, name string) (*time.Location, error) {
	if zone, ok := zones.Load(name); ok {
		return zone.(*time.Location), nil
	}
	clean := strings.Join(strings.Fields(name), "_")
	titled := strings.ReplaceAll(cases.Title(language.English).String(strings.ReplaceAll(clean, "_", " ")), " ", "_")
	for _, candidate := range []string{clean, titled, strings.ToUpper(clean)} {
		if zone, err := time.LoadLocation(candidate); err == nil && candidate != "" && candidate != "Local" {
			zones.Store(zone.String(), zone)
			return zone, nil
		}
	}
	return nil, fault.Invalid(field, "%q is not a time zone. Use a name such as Europe/Berlin or UTC.", check.Clip(name, 60))
}

var (
	ordinal     = regexp.MustCompile(`(\d)(ST|ND|RD|TH)\b`)
	weekday     = regexp.MustCompile(`^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? `)
	timeOfDay   = regexp.MustCompile(`[ T](\d{1,2}:\d{2}.*)$`)
	yearLast    = regexp.MustCompile(`^(\d{1,2})([./-]) ?(\d{1,2})[./-] ?(\d{4})$`)
	separators  = strings.NewReplacer("/", " ", "-", " ", ".", " ", ",", " ", "年", " ", "月", " ", "日", " ", "SEPT ", "SEP ")
	dateLayouts = []string{"2006 1 2", "20060102", "2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006", "2006 Jan 2", "2 Jan 06"}
	timeLayouts = []string{"", "15:04", "15:04:05", "3:04PM", "3:04:05PM"}
	zoneLayouts = []string{"", "Z07:00", "Z0700", "Z07"}
)

// Parse reads a date with an optional time, and gives it in UTC. Without an offset it is in the zone; without a time it is the day's start.
func Parse(field, text string, zone *time.Location) (time.Time, error) {
	shown := check.Clip(strings.TrimSpace(text), 60)
	date := strings.ToUpper(strings.Join(strings.Fields(width.Narrow.String(shown)), " "))
	date = ordinal.ReplaceAllString(weekday.ReplaceAllString(date, ""), "$1")
	var clock string
	if match := timeOfDay.FindStringSubmatch(date); match != nil {
		date, clock = strings.TrimSuffix(date, match[0]), strings.NewReplacer(" ", "", "UTC", "Z", "GMT", "Z").Replace(match[1])
	}
	if match := yearLast.FindStringSubmatch(strings.TrimSuffix(date, ",")); match != nil {
		day, _ := strconv.Atoi(match[1])
		month, _ := strconv.Atoi(match[3])
		// Dates with points always have the day first.
		if match[2] != "." && day != month && day <= 12 && month <= 12 {
			return time.Time{}, fault.Invalid(field, "%q is ambiguous: the day and the month could be swapped. Write it like 2027-03-31.", shown)
		}
		if month > 12 {
			day, month = month, day
		}
		date = match[4] + " " + strconv.Itoa(month) + " " + strconv.Itoa(day)
	}
	value := strings.Join(strings.Fields(separators.Replace(date)), " ") + "|" + clock
	for _, dateLayout := range dateLayouts {
		for _, timeLayout := range timeLayouts {
			for _, zoneLayout := range zoneLayouts {
				if moment, err := time.ParseInLocation(dateLayout+"|"+timeLayout+zoneLayout, value, zone); err == nil {
					return moment.UTC(), Check(field, &moment)
				}
			}
		}
	}
	return time.Time{}, fault.Invalid(field, "%q is not a date. Write it like 2027-03-31 or 2027-03-31 18:00.", shown)
}

// Check refuses an instant that a database or JSON could not hold. Nil passes.
func Check(field string, moment *time.Time) error {
	if moment != nil && (moment.UTC().Year() < 1970 || moment.UTC().Year() > 9999) {
		return fault.Invalid(field, "Enter a date from 1970 to 9999.")
	}
	return nil
}

// CheckFuture refuses an instant that has passed. Nil passes.
func CheckFuture(field string, moment *time.Time, now time.Time) error {
	if moment != nil && !moment.After(now) {
		return fault.Invalid(field, "This time has passed.")
	}
	return nil
}
