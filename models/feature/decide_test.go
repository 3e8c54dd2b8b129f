package feature_test

import (
	"bytes"
	"log/slog"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/feature"
)

func apply(t testing.TB, store *feature.Store, change feature.Change) *feature.Policy {
	t.Helper()
	policy, err := store.Apply(t.Context(), change)
	require.NoError(t, err)
	return policy
}

func states(pairs ...string) feature.Change {
	change := feature.Change{States: map[string]string{}}
	for i := 0; i < len(pairs); i += 2 {
		change.States[pairs[i]] = pairs[i+1]
	}
	return change
}

func rowOf(policy *feature.Policy, key feature.Key) string {
	row, _ := policy.Row(key)
	return string(row.State) + " from " + string(row.Source)
}

func TestDecisions(t *testing.T) {
	store := feature.NewStore(dbtest.Open(t, db.SQLite).DB, feature.Baseline{})
	change := states("web_chat", "coming_soon", "tickets", "disabled", "web_teams", "hidden")
	change.Audiences = map[string]string{"relay": "entitled", "tickets": "entitled"}
	normal := apply(t, store, change)
	change = feature.Change{Mode: new("maintenance")}
	change.Allowlists.View = &[]string{"web_usage", "web_teams"}
	maintenance := apply(t, store, change)
	user, holder, root := feature.Actor{}, feature.Actor{Entitled: []feature.Key{feature.Relay, feature.Tickets}}, feature.Actor{Root: true}
	for _, c := range []struct {
		policy *feature.Policy
		key    feature.Key
		action feature.Action
		actor  feature.Actor
		reason feature.Reason
		teaser bool
	}{
		{normal, feature.WebUsage, feature.Mutate, user, "", false},
		{normal, feature.WebChat, feature.View, user, feature.ReasonComingSoon, true},
		{normal, feature.WebChat, feature.Mutate, root, feature.ReasonComingSoon, false},
		{normal, feature.WebTeams, feature.View, root, feature.ReasonHidden, false},
		{normal, feature.Registration, feature.View, user, feature.ReasonDisabled, false},
		{normal, feature.Relay, feature.Mutate, user, feature.ReasonHidden, false},
		{normal, feature.Relay, feature.Mutate, holder, "", false},
		{normal, feature.Relay, feature.Mutate, root, "", false},
		{normal, feature.Tickets, feature.View, user, feature.ReasonHidden, false},
		{normal, feature.Tickets, feature.View, holder, feature.ReasonDisabled, false},
		{normal, "nonsense", feature.View, root, feature.ReasonNotConfigured, false},
		{maintenance, feature.WebUsage, feature.View, user, "", false},
		{maintenance, feature.WebUsage, feature.Mutate, root, feature.ReasonMaintenance, false},
		{maintenance, feature.WebTeams, feature.View, user, feature.ReasonHidden, false},
		{maintenance, feature.AdminUsers, feature.View, root, feature.ReasonMaintenance, false},
	} {
		decision := feature.Decide(c.policy, c.key, c.action, c.actor)
		assert.Equal(t, c.reason, decision.PublicReason, "%s %s in %s", c.action, c.key, c.policy.Mode)
		assert.Equal(t, c.reason == "", decision.Allow)
		assert.Equal(t, c.teaser, decision.UXHint.Teaser)
	}
}

func TestPrecedence(t *testing.T) {
	store := feature.NewStore(dbtest.Open(t, db.SQLite).DB, feature.Baseline{
		Cut: []feature.Key{feature.WebChat}, SelfMode: true,
		States: map[feature.Key]feature.State{feature.WebChat: feature.Enabled, feature.WebTeams: feature.Hidden, feature.WebUsage: feature.Hidden},
	})
	policy := apply(t, store, states("web_usage", "Coming Soon"))
	for key, want := range map[feature.Key]string{
		feature.WebChat: "hidden from build", feature.Billing: "disabled from self_mode", feature.WebUsage: "coming_soon from override",
		feature.WebTeams: "hidden from environment", feature.Relay: "enabled from default",
	} {
		assert.Equal(t, want, rowOf(policy, key), key)
	}
}

func TestLocksNeedNoDatabase(t *testing.T) {
	store := feature.NewStore(nil, feature.Baseline{Cut: []feature.Key{feature.WebChat}, SelfMode: true})
	for _, key := range []feature.Key{feature.WebChat, feature.Billing, feature.Tickets, feature.Registration} {
		assert.False(t, feature.Decide(store.Policy(), key, feature.View, feature.Actor{Root: true}).Allow, key)
		_, err := store.Apply(t.Context(), states(string(key), "enabled"))
		assert.True(t, fault.Is(err, fault.CodeConflict), key)
	}
}

func TestAnUnknownKeyIsLoggedOnce(t *testing.T) {
	var log bytes.Buffer
	d := dbtest.Open(t, db.SQLite)
	d.Log = slog.New(slog.NewTextHandler(&log, nil))
	store := feature.NewStore(d.DB, feature.Baseline{})
	for range 3 {
		assert.False(t, store.For(store.Policy(), feature.Actor{}).Enabled("web_nothing"))
	}
	assert.Equal(t, 1, strings.Count(log.String(), "web_nothing"))
}

func decider(t testing.TB) (*dbtest.Database, func() bool) {
	d := dbtest.Open(t, db.SQLite)
	store := feature.NewStore(d.DB, feature.Baseline{})
	apply(t, store, feature.Change{Audiences: map[string]string{"relay": "entitled"}})
	actor := feature.Actor{Entitled: []feature.Key{feature.Relay}}
	return d, func() bool { return store.For(store.Policy(), actor).Enabled(feature.WebChat, feature.Relay) }
}

func TestADecisionCostsNoQueryAndNoAllocation(t *testing.T) {
	d, decide := decider(t)
	before := d.Statements()
	assert.True(t, decide())
	assert.Zero(t, testing.AllocsPerRun(100, func() { decide() }))
	assert.Equal(t, before, d.Statements())
}

func BenchmarkDecide(b *testing.B) {
	d, decide := decider(b)
	before := d.Statements()
	b.ReportAllocs()
	for b.Loop() {
		decide()
	}
	b.ReportMetric(float64(d.Statements()-before)/float64(b.N), "queries/op")
}
