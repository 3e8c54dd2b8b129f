package e2e

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
)

// addPaidTermsOfFormat1 adds what the fixture lacks, as that release stored it. Starter, plan 1, costs $9 for 30 days.
//   - User 3 bought it with order 101 ten days ago, and a second term from the balance.
//   - User 4 bought it ten days ago. Root cut that to 15 days, they bought again, and then ordered Pro (102).
//   - User 6 ordered Pro (103) and only then got Starter, from a code.
func addPaidTermsOfFormat1(t *testing.T, path string) {
	d := connect(t, db.Config{Path: path})
	defer d.Close()
	// Half a day of slack keeps the whole days that are left from moving while the test runs.
	today := time.Now().UTC().Truncate(time.Second).Add(12 * time.Hour)
	day := func(offset int) time.Time { return today.AddDate(0, 0, offset) }
	exec := func(statement string, args ...any) {
		_, err := d.Writers.Exec(statement, args...)
		require.NoError(t, err)
	}
	subscribe := "INSERT INTO subscriptions VALUES (?, 'user', ?, 1, 'Starter', 'active', 1, 0, 0, 0, ?, ?, 1)"
	exec(subscribe, 101, 3, day(-10), day(50))
	exec(subscribe, 102, 4, day(-10), day(35))
	exec(subscribe, 103, 6, day(-1), day(29))
	pay := "INSERT INTO subscription_payments VALUES (NULL, ?, ?, 9000000, ?, ?)"
	exec(pay, 101, 3, day(-10), day(20))
	exec(pay, 101, 3, day(20), day(50))
	exec(pay, 102, 4, day(-10), day(20))
	exec(pay, 102, 4, day(5), day(35))
	order := `INSERT INTO orders VALUES (?1, 'N' || ?1, ?2, 'buyer', 1, 'Bank transfer', 'manual', ?3, 'Plan', 0,
		?4, 'USD', 1000000, ?4, ?5, '', '', '', ?6, ?7)`
	exec(order, 101, 3, 1, 9_000_000, "paid", day(-11), day(-10))
	exec(order, 102, 4, 2, 29_000_000, "pending", day(-2), nil)
	exec(order, 103, 6, 2, 29_000_000, "pending", day(-2), nil)
	exec("UPDATE codes SET plan_id = 1, usd_micros = 0, redeemed_by = 'marten', redeemed_at = ? WHERE id = 2", day(-1))
	// The demo's calls would count against these terms or not, by the day on which the test runs.
	exec("UPDATE plans SET limits = '{\"spend_30d_usd_micros\":900000000000}' WHERE id = 1")
}

func TestTermsAndOrdersOfFormat1CarryOver(t *testing.T) {
	t.Parallel()
	path := unpack(t, "testdata/format-1.db.gz")
	addPaidTermsOfFormat1(t, path)
	stored := contentOf(t, db.Config{Path: path}, nil)
	onMySQL, onSQLite := harness.New(t, harness.OnMySQL(t)...), harness.New(t, withFixtureKey)
	asStoredOnMySQL(t, path, configOf(onMySQL))
	require.NoError(t, os.Rename(path, configOf(onSQLite).Path))
	onMySQL.Run("check")
	forgetMigrationsAfter(t, configOf(onMySQL), 7)
	for _, s := range []*harness.Server{onSQLite, onMySQL} {
		s.Run("check")
		stored.requireIn(t, configOf(s))
		s.Serve()
		post := func(path string) string {
			return s.Admin(http.MethodPost, path, struct{}{}).JSON(`[flag,steps.#.kind,steps.#.usd_micros]`).Raw
		}

		assert.Equal(t, `["",["paid","to_term","refunded","from_term","unrecovered"],[9000000,9000000,9000000,6000000,3000000]]`,
			post("/orders/101/refund"))
		left := time.Until(s.Admin(http.MethodGet, "/subscriptions/101", nil).JSON("expires_at").Time())
		assert.Equal(t, 30*24*time.Hour, left.Round(time.Hour), "the second term moved up")

		assert.Equal(t, `["",["paid","to_term"],[29000000,29000000]]`, post("/orders/102/approve"))
		credited := s.Admin(http.MethodGet, "/subscriptions/102/terms", nil).JSON("items.#.credited_usd_micros")
		assert.Equal(t, "[9000000,1500000]", credited.Raw, "the days that root removed are not credited")

		assert.Contains(t, post("/orders/103/approve"), "quote_changed")
		root := s.SignIn("root")
		root.Visit("/admin/subscriptions/103")
		root.Sees("It has time from a code")
		s.Run("check")
	}
}

func TestCallsOfFormat1KeepTheirChargesAndHaveNoKnownCost(t *testing.T) {
	t.Parallel()
	path := unpack(t, "testdata/format-1.db.gz")
	addPaidTermsOfFormat1(t, path)
	onMySQL, onSQLite := harness.New(t, harness.OnMySQL(t)...), harness.New(t, withFixtureKey)
	asStoredOnMySQL(t, path, configOf(onMySQL))
	require.NoError(t, os.Rename(path, configOf(onSQLite).Path))
	const allDays = "from=2024-01-01&to=2033-01-01"
	for _, s := range []*harness.Server{onSQLite, onMySQL} {
		s.Serve()
		for _, by := range []string{"day", "model", "channel", "user"} {
			items := s.Admin(http.MethodGet, "/usage?"+allDays+"&by="+by, nil).JSON("items").Array()
			require.NotEmpty(t, items)
			for _, item := range items {
				assert.Equal(t, "null", item.Get("cost_usd_micros").Raw)
				assert.Equal(t, item.Get("calls").Int(), item.Get("unknown_cost_calls").Int())
			}
		}
		earlier := s.Admin(http.MethodGet, "/plans/1/earnings", nil).JSON(`items.#(period=="earlier")`)
		assert.Equal(t, "null", earlier.Get("cost_usd_micros").Raw)
		// Two terms have run for nine and a half days: of 30, and of the 15 that root left.
		assert.InDelta(t, 2_850_000+5_700_000, earlier.Get("income_usd_micros").Int(), 10_000)

		d := connect(t, configOf(s))
		events, err := db.All[ledger.Event](d.Read(t.Context()).Where("state = ?", ledger.Committed))
		require.NoError(t, errors.Join(err, d.Close()))
		require.NotEmpty(t, events)
		for _, event := range events {
			require.Equal(t, event.Charge, event.Lines().Total())
			require.Nil(t, event.UpstreamCost)
		}
		root := s.SignIn("root")
		root.Visit("/admin/usage?" + allDays)
		root.Sees("Calls whose cost is unknown")
		root.Visit(fmt.Sprint("/admin/usage/events/", events[0].ID))
		root.Sees("Unknown. The upstream reported none")
		s.Run("check")
	}
}

// forgetMigrationsAfter has the later ones run again, as after a crash between a migration and its record.
func forgetMigrationsAfter(t *testing.T, config db.Config, version int) {
	d := connect(t, config)
	defer d.Close()
	_, err := d.Writers.Exec(fmt.Sprint("DELETE FROM goose_db_version WHERE version_id > ", version))
	require.NoError(t, err)
}
