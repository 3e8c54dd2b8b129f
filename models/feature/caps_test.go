package feature_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/modeltest"
)

func TestAddKeyHoldsTheCapOfKeysUnderARace(t *testing.T) {
	const maxCustomKeys = 200
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		for i := range maxCustomKeys - 1 {
			name := fmt.Sprint("feature_custom_k", i)
			w.Database.Exec(t, "INSERT INTO app_settings (name, value) VALUES (?, '')", name)
		}
		added := modeltest.Race(t, w, func(racer int) error {
			return modeltest.Failure(w.Policy.AddKey(t.Context(), fmt.Sprint("new", racer), ""))
		})
		require.Equal(t, 1, added)
	})
}

func TestScheduleStateHoldsTheCapOfSchedulesUnderARace(t *testing.T) {
	const maxOpenSchedules = 100
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		later := w.DB.Now().Add(time.Hour)
		modeltest.Fill(t, w, maxOpenSchedules-1, func(int) feature.Schedule {
			return feature.Schedule{Status: feature.Waiting, StartsAt: later, Replaced: map[string]string{}}
		})
		added := modeltest.Race(t, w, func(int) error {
			return w.Policy.ScheduleState(t.Context(), "web_chat", "hidden", later, "")
		})
		require.Equal(t, 1, added)
	})
}
