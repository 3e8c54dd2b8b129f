package usage_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/usage"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// books drives the ledger for one user, at one micro-dollar a token.
type books struct {
	*modeltest.World
	t    *testing.T
	user int64
}

func each(t *testing.T, test func(t *testing.T, b books), options ...modeltest.Option) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) { test(t, books{w, t, w.AddUser(t, "ann").ID}) }, options...)
}

func (b books) of(username string) books { return books{b.World, b.t, b.AddUser(b.t, username).ID} }

func (b books) on(w *modeltest.World) books { return books{w, b.t, b.user} }

func (b books) request(amount int64) usage.Request {
	return usage.Request{RequestID: "req", UserID: b.user, API: "chat", Model: "m", Rates: price.Rates{Output: money.Dollar}, Estimate: price.Tokens{Output: amount}}
}

func charged(amount int64) usage.Outcome {
	return usage.Outcome{Charged: true, Tokens: price.Tokens{Output: amount}, LatencyMS: 10, Attempts: []usage.Attempt{{ChannelID: 7, KeyNumber: 1, Status: 200}}}
}

func (b books) reserve(amount int64) usage.Event {
	b.t.Helper()
	event, err := b.Ledger.Reserve(b.t.Context(), b.request(amount))
	require.NoError(b.t, err)
	return event
}

func (b books) settle(event usage.Event, amount int64) {
	b.t.Helper()
	require.NoError(b.t, b.Ledger.Settle(event, charged(amount)))
}

func (b books) spend(amount int64) usage.Payer {
	b.t.Helper()
	event := b.reserve(amount)
	b.settle(event, amount)
	return event.Payer
}

func (b books) refused(amount int64, code fault.Code) (retryAfter time.Duration) {
	b.t.Helper()
	_, err := b.Ledger.Reserve(b.t.Context(), b.request(amount))
	require.True(b.t, fault.Is(err, code), "want %s, got %v", code, err)
	return fault.From(err).RetryAfter
}

func (b books) standing() usage.Standing {
	b.t.Helper()
	standing, err := b.Usage.Standing(b.t.Context(), b.user)
	require.NoError(b.t, err)
	return standing
}

func (b books) committed() (sums [3]money.Micros) {
	b.t.Helper()
	for i, window := range b.standing().Windows {
		sums[i] = window.Committed
	}
	return sums
}

func (b books) events(filter usage.Filter) []usage.Event {
	b.t.Helper()
	page, err := b.Usage.Events(b.t.Context(), filter, db.Paging{Limit: db.MaxPageSize})
	require.NoError(b.t, err)
	return page.Items
}

func (b books) state(event usage.Event) usage.State {
	b.t.Helper()
	stored, err := b.Usage.Event(b.t.Context(), b.user, event.ID)
	require.NoError(b.t, err)
	return stored.State
}

func limit(amount money.Micros) *money.Micros { return &amount }
