package modeltest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
)

// Fund adds to a user's balance.
func (w *World) Fund(t testing.TB, userID int64, amount money.Micros) {
	t.Helper()
	_, err := w.Ledger.Adjust(t.Context(), userID, ledger.Adjustment{Amount: amount, Reason: "test"})
	require.NoError(t, err)
}

// Cover subscribes a user for a year to a new plan with these spend windows.
func (w *World) Cover(t testing.TB, userID int64, limits plan.Limits) {
	t.Helper()
	added, err := w.Plans.Create(t.Context(), plan.Input{
		Name: new("Calls"), Slug: new("calls-" + secret.Token()[:8]), Type: new(plan.TypeRelay), TermDays: new(365), Limits: &limits,
	})
	require.NoError(t, err)
	_, err = w.Plans.Subscribe(t.Context(), plan.Assignment{Subject: access.OfUser(userID), PlanID: added.ID})
	require.NoError(t, err)
}

// AddKey makes an API key with no restrictions.
func (w *World) AddKey(t testing.TB, userID int64, name string) apikey.Issued {
	t.Helper()
	issued, err := w.Keys.Create(t.Context(), userID, apikey.Input{Name: &name})
	require.NoError(t, err)
	return issued
}

// RequireSoundBooks fails the test unless every stored total agrees with the events.
func (w *World) RequireSoundBooks(t testing.TB) {
	t.Helper()
	differences, err := w.Check(t.Context())
	require.NoError(t, err)
	require.Empty(t, differences)
}
