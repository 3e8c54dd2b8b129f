package relay_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/usage"
)

const (
	historyUsers = 1000
	historyDays  = 30
	day          = 24 * time.Hour
	timedTurns   = 21
)

var historyEvents = flag.Int("events", 5_000_000, "the events of the larger history in BenchmarkScaleUsage")

// history is a server with a month of calls to four models on two channels. A fifth of them are one user's, who has a plan and three keys.
type history struct {
	*handlertest.Server
	heavy *handlertest.Client
	call  ledger.Request
}

func newHistory(b testing.TB, events, users int) history {
	s := handlertest.New(b)
	h, limit := history{Server: s, heavy: s.NewUser("heavy")}, new(money.Max)
	s.Cover(b, h.heavy.User.ID, plan.Limits{Spend5h: limit, Spend7d: limit, Spend30d: limit})
	h.call = ledger.Request{UserID: h.heavy.User.ID, API: "chat", Model: "m0", Rates: price.Rates{Input: money.Dollar, Output: money.Dollar}}
	others := make([]int64, users-1)
	for i := range others {
		others[i] = s.AddUser(b, fmt.Sprint("user", i)).ID
	}
	midnight := usage.StartOfDay(s.Clock.Now().Add(day))
	s.Clock.Set(midnight.Add(-time.Microsecond))
	random, start := rand.New(rand.NewPCG(1, 2)), midnight.Add(-historyDays*day)
	calls := make([]ledger.PastCall, events/historyDays+1)
	for i := range calls {
		request := h.call
		request.RequestID, request.Model, request.KeyID = fmt.Sprintf("req_%024x", i), fmt.Sprint("m", random.IntN(4)), 1+random.Int64N(3)
		if i%5 != 0 {
			request.UserID, request.Root = others[random.IntN(len(others))], true
			request.KeyID = 3 + request.UserID
		}
		calls[i] = ledger.PastCall{At: start.Add(day / time.Duration(len(calls)) * time.Duration(i)), Request: request, Outcome: ledger.Outcome{
			Charged: true, Usage: price.Usage{Tokens: price.Tokens{Input: 900, Output: 100}}, LatencyMS: 800, Attempts: []ledger.Attempt{{ChannelID: 1 + random.Int64N(2), KeyNumber: 1, Status: 200}},
		}}
	}
	require.NoError(b, s.Ledger.Replay(b.Context(), calls))
	h.repeatTheDay(b)
	return h
}

// repeatTheDay copies the one day that was booked to each day after it, which is many times faster than booking them.
func (h history) repeatTheDay(b testing.TB) {
	tables := []string{"usage_events", "usage_rollups", "usage_marks"}
	for _, table := range tables {
		h.Database.Exec(b, "CREATE TABLE first_"+table+" AS SELECT * FROM "+table)
	}
	for range historyDays - 1 {
		h.Database.Exec(b, "UPDATE first_usage_events SET id = NULL, started_at = started_at + 86400000000, charged_second = charged_second + 86400")
		h.Database.Exec(b, "UPDATE first_usage_rollups SET start_second = start_second + 86400")
		h.Database.Exec(b, `UPDATE first_usage_marks SET charged_second = charged_second + 86400, spent_before = spent_before + spent,
			plan_spent_before = plan_spent_before + plan_spent FROM usage_accounts WHERE usage_accounts.user_id = first_usage_marks.user_id`)
		for _, table := range tables {
			h.Database.Exec(b, "INSERT INTO "+table+" SELECT * FROM first_"+table)
		}
	}
	h.Database.Exec(b, "UPDATE usage_accounts SET spent = spent * ?, plan_spent = plan_spent * ?, last_second = last_second + ?", historyDays, historyDays, 86400*(historyDays-1))
	h.Database.Exec(b, "UPDATE usage_key_totals SET spent = spent * ?", historyDays)
}

func TestTheBenchmarksHistoryAddsUp(t *testing.T) {
	h := newHistory(t, 600, 5)
	h.RequireSoundBooks(t)
	require.Contains(t, h.Root().Get("/admin/usage?from=2026-01-01").Text("dl div"), "Calls630")
}

// reserve times a reservation for the heavy user by a ledger that has not seen them, so that it has to look up every window.
func (h history) reserve(b *testing.B) time.Duration {
	standing, err := h.Ledger.Standing(b.Context(), h.call.UserID)
	require.NoError(b, err)
	rules := ledger.Rules{MaxCalls: func(context.Context) int { return 0 }, Coverage: func(context.Context, int64) (ledger.Coverage, error) {
		snug := func(i int) *money.Micros { return new(standing.Windows[i].Committed + 1) }
		return ledger.Coverage{Plan: &ledger.Plan{Limit5h: snug(0), Limit7d: snug(1), Limit30d: snug(2)}}, nil
	}}
	books := ledger.New(h.DB, rules)
	stop, err := books.Start(b.Context())
	require.NoError(b, err)
	defer stop()
	started := time.Now()
	event, err := books.Hold(b.Context(), h.call)
	took := time.Since(started)
	require.NoError(b, err)
	require.Equal(b, ledger.PaidByPlan, event.Payer)
	require.NoError(b, books.Settle(event, ledger.Outcome{Ending: ledger.Failed}))
	return took
}

func timedGet(client func(h history) *handlertest.Client, path string) func(history, *testing.B) time.Duration {
	return func(h history, _ *testing.B) time.Duration {
		caller, started := client(h), time.Now()
		caller.Get(path).Is(200)
		return time.Since(started)
	}
}

// BenchmarkScaleUsage holds each read to twice its time with a tenth of the events. Both histories cover the same month, so the larger is ten times as dense.
func BenchmarkScaleUsage(b *testing.B) {
	histories := []history{newHistory(b, *historyEvents/10, historyUsers), newHistory(b, *historyEvents, historyUsers)}
	eastern := map[*handlertest.Server]*handlertest.Client{}
	for _, h := range histories {
		root, err := h.Accounts.Update(b.Context(), h.AddRoot(b, "eastern").ID, account.Input{TimeZone: new("Asia/Shanghai")})
		require.NoError(b, err)
		eastern[h.Server] = h.As(root)
	}
	heavy := func(h history) *handlertest.Client { return h.heavy }
	for _, line := range []struct {
		name string
		time func(history, *testing.B) time.Duration
	}{
		{"reservation", history.reserve},
		{"windows", timedGet(heavy, "/api/usage/windows")},
		{"usage-page", timedGet(heavy, "/usage")},
		{"admin-usage-page", timedGet(history.Root, "/admin/usage")},
		{"admin-usage-page-in-Shanghai", timedGet(func(h history) *handlertest.Client { return eastern[h.Server] }, "/admin/usage")},
	} {
		b.Run(line.name, func(b *testing.B) {
			var times [2][]time.Duration
			for b.Loop() {
				for turn := range 2 * timedTurns {
					times[turn%2] = append(times[turn%2], line.time(histories[turn%2], b))
				}
			}
			median := func(i int) float64 { return slices.Sorted(slices.Values(times[i]))[len(times[i])/2].Seconds() * 1000 }
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(0), "tenth-ms")
			b.ReportMetric(median(1), "full-ms")
			b.ReportMetric(median(1)/median(0), "×")
		})
	}
}
