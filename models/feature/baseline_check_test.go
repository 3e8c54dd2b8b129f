package feature_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/modeltest"
)

// startNaming opens a store as a server does whose STILE_FEATURES names a key.
func startNaming(t *testing.T, d *dbtest.Database, key feature.Key) (*feature.Store, error) {
	store := feature.NewStore(d.DB, feature.Baseline{States: map[feature.Key]feature.State{key: feature.Enabled}})
	require.NoError(t, store.Refresh(t.Context()))
	return store, store.CheckBaseline(t.Context())
}

func TestAKeyThatTheEnvironmentNamesIsNotRemoved(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		modeltest.Must(feature.NewStore(d.DB, feature.Baseline{}).AddKey(t.Context(), "beta", ""))
		server := modeltest.Must(startNaming(t, d, beta))

		_, err := server.RemoveKey(t.Context(), beta)
		require.ErrorContains(t, err, "STILE_FEATURES names beta")
		policy, err := server.Restore(t.Context(), 0, feature.Edit{})
		require.ErrorContains(t, err, "STILE_FEATURES names beta")
		require.Equal(t, "enabled from environment", rowOf(policy, beta))
	})
}

func TestCheckBaselinePassesAKeyThatWasRemovedAndNoTypo(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, d *dbtest.Database) {
		elsewhere := feature.NewStore(d.DB, feature.Baseline{Offline: true})
		modeltest.Must(elsewhere.AddKey(t.Context(), "removed", `as in "feature_custom_quoted":`))
		modeltest.Must(elsewhere.RemoveKey(t.Context(), "removed"))
		modeltest.Must(elsewhere.AddKey(t.Context(), "rolled.back", ""))
		modeltest.Must(elsewhere.Restore(t.Context(), 0, feature.Edit{}))

		for _, key := range []feature.Key{"removed", "rolled.back"} {
			server, err := startNaming(t, d, key)
			require.NoError(t, err)
			require.Len(t, server.Policy().Warnings, 1)
			require.Empty(t, server.Policy().Keys(feature.Row.IsCustom))
			apply(t, server, states("web_chat", "hidden"))
		}
		for _, typo := range []feature.Key{"remove", "emoved", "rolled_back", "quoted", "web_cat"} {
			_, err := startNaming(t, d, typo)
			require.ErrorContains(t, err, `"`+string(typo)+`" is not valid. Use one of: web_chat`)
		}
	})
}
