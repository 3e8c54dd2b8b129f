package ledger_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/site"
	"github.com/stile-console/stile/models/usage"
)

func TestPruningKeepsRollupsWindowsAndTheLastThirtyDays(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		planned := b.of("bob")
		b.Cover(t, planned.user, plan.Limits{Spend30d: limit(money.Dollar)})
		b.Fund(t, b.user, money.Dollar)
		start := b.Clock.Now()
		b.Clock.Set(start.Add(-50 * day))
		longRunning := b.reserve(5)
		b.Clock.Set(start)
		b.CallHourly(t, b.user, 40)
		planned.CallHourly(t, planned.user, 40)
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
		require.NoError(t, b.Ledger.Prune(t.Context(), start), "a later cutoff is held back to thirty days")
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
		b.CallHourly(t, b.user, 1)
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
			differences, err := b.Ledger.Check(t.Context())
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
