package usage_test

import (
	"cmp"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/usage"
)

func TestReportsFollowTheDaysOfTheReadersZone(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Fund(t, b.user, money.Dollar)
		b.CallHourly(t, b.user, 8)
		// Summer time began on 8 March in both of the first two, and in Havana at midnight.
		for name, costs := range map[string][]money.Micros{"America/New_York": {24, 24, 23, 24}, "America/Havana": {24, 24, 23, 24}, "Asia/Kathmandu": {24, 24, 24, 24}} {
			zone, err := when.Zone("", name)
			require.NoError(t, err)
			filter, err := b.Usage.Days(new(time.Date(2026, 3, 6, 0, 0, 0, 0, zone)), new(time.Date(2026, 3, 9, 0, 0, 0, 0, zone)), zone)
			require.NoError(t, err)
			report, err := b.Usage.Report(t.Context(), filter)
			require.NoError(t, err)
			var days []money.Micros
			for _, day := range report.Days {
				days = append(days, day.Charge)
			}
			require.Equal(t, costs, days, name)
			require.Len(t, b.events(filter), int(report.Total.Calls), name)
			require.Equal(t, report.Total, report.Channels[0].Sums)

			for _, filter.Model = range []string{"", "a"} {
				report, err := b.Usage.Report(t.Context(), filter)
				require.NoError(t, err)
				users, err := b.Usage.ByUser(t.Context(), filter)
				require.NoError(t, err)
				require.Equal(t, []usage.Share[int64]{{Key: b.user, Sums: report.Total}}, users, name)
				require.Len(t, b.events(filter), int(report.Total.Calls))
			}
		}
		_, err := b.Usage.Days(new(b.Clock.Now()), new(b.Clock.Now().Add(-day)), time.UTC)
		require.Equal(t, "to", fault.From(err).Field)
	})
}

func TestPagesMissNoEventWhereTimesRepeatOrGoBack(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Fund(t, b.user, money.Dollar)
		for _, step := range []time.Duration{0, 0, 0, time.Hour, -2 * time.Hour, 0, 3 * time.Hour} {
			b.Clock.Advance(step)
			held, err := b.Ledger.Hold(t.Context(), modeltest.CallFor(b.user, 1))
			require.NoError(t, err)
			require.NoError(t, b.Ledger.Settle(held, modeltest.Charged(1)))
		}
		var paged []ledger.Event
		for paging := (db.Paging{Limit: 2, BeforeID: 1 << 50}); paging.BeforeID != 0; {
			page, err := b.Usage.Events(t.Context(), usage.Filter{UserID: b.user}, paging)
			require.NoError(t, err)
			paged, paging.BeforeID = append(paged, page.Items...), *cmp.Or(page.NextBeforeID, new(int64))
		}
		require.Len(t, paged, 7)
		require.Equal(t, b.events(usage.Filter{}), paged)
	})
}
