package modeltest

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/usage"
)

// CallFor asks for a hold of some micro-dollars, at one a token.
func CallFor(userID, amount int64) ledger.Request {
	return ledger.Request{
		RequestID: "req", UserID: userID, API: "chat", Model: "m",
		Rates: price.Rates{Output: money.Dollar}, Estimate: price.Usage{Tokens: price.Tokens{Output: amount}},
	}
}

// Charged ends a call of CallFor at a cost of some micro-dollars.
func Charged(amount int64) ledger.Outcome {
	return ledger.Outcome{
		Charged: true, Usage: price.Usage{Tokens: price.Tokens{Output: amount}}, LatencyMS: 10,
		Attempts: []ledger.Attempt{{ChannelID: 7, KeyNumber: 1, Status: 200}},
	}
}

// CallHourly books a call of one micro-dollar at every hour of the days before now, in turn to models a and b.
func (w *World) CallHourly(t testing.TB, userID int64, days int) {
	t.Helper()
	var calls []ledger.PastCall
	for hour := -24 * days; hour < 0; hour++ {
		request := CallFor(userID, 1)
		request.Model = string(rune('a' - hour%2))
		request.KeyID = userID
		at := w.Clock.Now().Add(time.Duration(hour) * time.Hour)
		calls = append(calls, ledger.PastCall{At: at, Request: request, Outcome: Charged(1)})
	}
	require.NoError(t, w.Ledger.Replay(t.Context(), calls))
}

// Events reads the first page of calls, at its largest size.
func (w *World) Events(t testing.TB, filter usage.Filter) []ledger.Event {
	t.Helper()
	page, err := w.Usage.Events(t.Context(), filter, db.Paging{Limit: db.MaxPageSize})
	require.NoError(t, err)
	return page.Items
}
