package usage_test

import (
	"cmp"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/site"
	"github.com/stile-console/stile/models/usage"
)

// hourly books a call of one micro-dollar at every hour of the days before now, in turn to models a and b.
func (b books) hourly(days int) {
	var calls []usage.PastCall
	for hour := -24 * days; hour < 0; hour++ {
		request := b.request(1)
		request.Model, request.KeyID = string(rune('a'-hour%2)), b.user
		calls = append(calls, usage.PastCall{At: b.Clock.Now().Add(time.Duration(hour) * time.Hour), Request: request, Outcome: charged(1)})
	}
	require.NoError(b.t, b.Usage.Replay(b.t.Context(), calls))
}

func TestReportsFollowTheDaysOfTheReadersZone(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Fund(t, b.user, money.Dollar)
		b.hourly(8)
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
				days = append(days, day.Cost)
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

func TestPruningKeepsRollupsWindowsAndTheLastThirtyDays(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		planned := b.of("bob")
		b.Cover(t, planned.user, access.Limits{Spend30d: limit(money.Dollar)})
		b.Fund(t, b.user, money.Dollar)
		start := b.Clock.Now()
		b.Clock.Set(start.Add(-50 * day))
		longRunning := b.reserve(5)
		b.Clock.Set(start)
		b.hourly(40)
		planned.hourly(40)
		b.settle(longRunning, 5)
		everything := usage.Filter{From: usage.StartOfDay(start.Add(-60 * day)), To: usage.StartOfDay(start.Add(day))}
		before, err := b.Usage.Report(t.Context(), everything)
		require.NoError(t, err)
		windows := b.committed()

		runJobs := func() {
			for _, job := range b.Jobs() {
				require.NoError(t, job.Run(t.Context()), job.Name)
			}
		}
		runJobs()
		require.NotEmpty(t, b.events(usage.Filter{To: start.Add(-39 * day), From: start.Add(-40 * day)}), "retention is off by default")
		require.NoError(t, b.Site.Save(t.Context(), site.Settings{RetentionDays: 30}))
		runJobs()
		require.NoError(t, b.Usage.Prune(t.Context(), start), "a later cutoff is held back to thirty days")
		horizon := usage.StartOfDay(start.Add(-30 * day))
		old := b.events(usage.Filter{To: horizon})
		require.Len(t, old, 1, "only the call that was charged lately is left")
		require.Equal(t, longRunning.ID, old[0].ID)
		require.Len(t, b.events(usage.Filter{From: horizon, To: horizon.Add(day)}), 48)
		after, err := b.Usage.Report(t.Context(), everything)
		require.NoError(t, err)
		require.Equal(t, before, after)
		require.Equal(t, windows, b.committed())
		b.RequireSoundBooks(t)
	})
}

func TestCheckFindsEachKindOfDamage(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Fund(t, b.user, money.Dollar)
		b.hourly(1)
		for damage, want := range map[[2]string]string{
			{"usage_accounts", "balance"}:    "balance: balance",
			{"usage_accounts", "plan_spent"}: "running totals: plan_spent",
			{"usage_accounts", "open_calls"}: "reservations: open_calls",
			{"balance_entries", "balance"}:   "statement: balance",
			{"usage_key_totals", "spent"}:    "key totals: spent",
			{"usage_marks", "spent_before"}:  "windows: spent",
			{"usage_rollups", "errors"}:      "rollups: errors",
			{"usage_events", "cost"}:         "calls paid from the balance: cost",
		} {
			shift := "UPDATE " + damage[0] + " SET " + damage[1] + " = " + damage[1] + " + ?"
			b.Database.Exec(t, shift, 1)
			differences, err := b.Usage.Check(t.Context())
			require.NoError(t, err)
			var found []string
			for _, difference := range differences {
				found = append(found, difference.What)
			}
			require.Contains(t, found, want)
			b.Database.Exec(t, shift, -1)
		}
		b.RequireSoundBooks(t)
	})
}

func TestPagesMissNoEventWhereTimesRepeatOrGoBack(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		b.Fund(t, b.user, money.Dollar)
		for _, step := range []time.Duration{0, 0, 0, time.Hour, -2 * time.Hour, 0, 3 * time.Hour} {
			b.Clock.Advance(step)
			b.spend(1)
		}
		var paged []usage.Event
		for paging := (db.Paging{Limit: 2, BeforeID: 1 << 50}); paging.BeforeID != 0; {
			page, err := b.Usage.Events(t.Context(), usage.Filter{UserID: b.user}, paging)
			require.NoError(t, err)
			paged, paging.BeforeID = append(paged, page.Items...), *cmp.Or(page.NextBeforeID, new(int64))
		}
		require.Len(t, paged, 7)
		require.Equal(t, b.events(usage.Filter{}), paged)
	})
}
