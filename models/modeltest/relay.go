package modeltest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/ledger"
)

// Fund adds to a user's balance.
func (w *World) Fund(t testing.TB, userID int64, amount money.Micros) {
	t.Helper()
	_, err := w.Ledger.Adjust(t.Context(), userID, ledger.Adjustment{Amount: amount, Reason: "test"})
	require.NoError(t, err)
}

// Cover subscribes a user for a year to a new plan with these spend windows.
func (w *World) Cover(t testing.TB, userID int64, limits access.Limits) {
	t.Helper()
	plan, err := w.Access.CreatePlan(t.Context(), access.PlanInput{
		Name: new("Calls"), Slug: new("calls-" + secret.Token()[:8]), Type: new(access.PlanRelay), TermDays: new(365), Limits: &limits,
	})
	require.NoError(t, err)
	_, err = w.Access.Subscribe(t.Context(), access.Assignment{Subject: access.OfUser(userID), PlanID: plan.ID})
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
	differences, err := w.Ledger.Check(t.Context())
	require.NoError(t, err)
	require.Empty(t, differences)
}
