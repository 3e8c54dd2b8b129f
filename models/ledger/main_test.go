package ledger_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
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

func (b books) request(amount int64) ledger.Request { return modeltest.CallFor(b.user, amount) }

func (b books) reserve(amount int64) ledger.Event {
	b.t.Helper()
	event, err := b.Ledger.Hold(b.t.Context(), b.request(amount))
	require.NoError(b.t, err)
	return event
}

func (b books) settle(event ledger.Event, amount int64) {
	b.t.Helper()
	require.NoError(b.t, b.Ledger.Settle(event, modeltest.Charged(amount)))
}

func (b books) spend(amount int64) ledger.Payer {
	b.t.Helper()
	event := b.reserve(amount)
	b.settle(event, amount)
	return event.Payer
}

func (b books) refused(amount int64, code fault.Code) (retryAfter time.Duration) {
	b.t.Helper()
	_, err := b.Ledger.Hold(b.t.Context(), b.request(amount))
	modeltest.RequireFault(b.t, code, err)
	return fault.From(err).RetryAfter
}

func (b books) standing() ledger.Standing {
	b.t.Helper()
	standing, err := b.Ledger.Standing(b.t.Context(), b.user)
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

func (b books) events(filter usage.Filter) []ledger.Event { return b.Events(b.t, filter) }

func (b books) state(event ledger.Event) ledger.State {
	b.t.Helper()
	stored, err := b.Usage.Event(b.t.Context(), b.user, event.ID)
	require.NoError(b.t, err)
	return stored.State
}

func limit(amount money.Micros) *money.Micros { return &amount }
