package cycle

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestPeriod(t *testing.T) {
	calendar := NewCalendar(time.FixedZone("default", 3600))
	for name, row := range map[string]struct {
		cycle           Cycle
		now, start, end string
	}{
		"a short month uses its last day": {Cycle{31, "UTC"}, "2026-02-28T00:00:00Z", "2026-02-28T00:00:00Z", "2026-03-31T00:00:00Z"},
		"a second before the turn":        {Cycle{31, "UTC"}, "2026-02-27T23:59:59Z", "2026-01-31T00:00:00Z", "2026-02-28T00:00:00Z"},
		"a leap year":                     {Cycle{30, "UTC"}, "2028-03-01T00:00:00Z", "2028-02-29T00:00:00Z", "2028-03-30T00:00:00Z"},
		"over the new year":               {Cycle{15, "UTC"}, "2026-01-02T00:00:00Z", "2025-12-15T00:00:00Z", "2026-01-15T00:00:00Z"},
		"a zone already in the new month": {Cycle{1, "Asia/Kathmandu"}, "2026-03-31T18:15:00Z", "2026-03-31T18:15:00Z", "2026-04-30T18:15:00Z"},
		"into summer time":                {Cycle{1, "America/New_York"}, "2026-03-10T00:00:00Z", "2026-03-01T05:00:00Z", "2026-04-01T04:00:00Z"},
		"a midnight that is skipped":      {Cycle{6, "America/Santiago"}, "2026-09-06T03:30:00Z", "2026-08-06T04:00:00Z", "2026-09-06T04:00:00Z"},
		"the default zone":                {Cycle{1, ""}, "2026-03-10T00:00:00Z", "2026-02-28T23:00:00Z", "2026-03-31T23:00:00Z"},
		"never":                           {Cycle{Never, ""}, "2026-03-10T00:00:00Z", "0001-01-01T00:00:00Z", "0001-01-01T00:00:00Z"},
	} {
		now, err := time.Parse(time.RFC3339, row.now)
		require.NoError(t, err)
		period := calendar.Period(row.cycle, now)
		require.Equal(t, []string{row.start, row.end}, []string{period.Start.Format(time.RFC3339), period.End.Format(time.RFC3339)}, name)
	}
}

func TestCheck(t *testing.T) {
	require.NoError(t, (&Cycle{31, " Asia/Tokyo "}).Check())
	require.ErrorContains(t, (&Cycle{32, ""}).Check(), "0 to 31")
	require.ErrorContains(t, (&Cycle{1, "Mars/Base"}).Check(), "not a time zone")
}
