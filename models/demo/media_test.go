package demo_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/demo"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/relay"
	"github.com/stile-console/stile/models/usage"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

func TestTheDemosMediaModelsHavePastCallsAndCanBeCalled(t *testing.T) {
	clock := &demo.Clock{}
	database := dbtest.Open(t, db.SQLite)
	database.Config.Clock = clock.Now
	w := modeltest.Open(t, database.Replica(t))
	stage, err := demo.Seed(t.Context(), w.Stores, clock, "http://example.com")
	require.NoError(t, err)
	for _, model := range []string{"echo-image", "echo-tts", "echo-whisper", "echo-rerank"} {
		verdict, err := w.Relay.CanCall(t.Context(), relay.Question{User: stage.Users[0], Model: model})
		require.NoError(t, err)
		require.True(t, verdict.Allowed, model)
		require.Positive(t, w.Events(t, usage.Filter{Model: model})[0].Charge, model)
	}
	w.RequireSoundBooks(t)
}
