package traffic_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/traffic"
)

func TestNodesHearOfEachHalvingOfAPool(t *testing.T) {
	m := newMeter(t, modeltest.New(t))
	m.subscribe("pool", plan.Limits{TotalTrafficBytes: 1000})
	for _, step := range []struct {
		bytes int64
		noted bool
	}{{400, false}, {88, false}, {1, true}, {255, false}, {200, true}, {24, false}, {32, true}} {
		require.Equal(t, step.noted, m.noted(func() { m.use(step.bytes) }), "%d left", m.left())
	}
	require.Zero(t, m.left())
}

func TestRacingNodesKeepThePoolExactAndNoticeItsEnd(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		m := newMeter(t, w)
		var nodes []meter
		for racer := range modeltest.Racers {
			nodes = append(nodes, m.on(fmt.Sprint("Node ", racer), 100))
		}
		m.subscribe("pool", plan.Limits{TotalTrafficBytes: 3 * modeltest.Racers * 10})
		other := w.AddUser(t, "heron")
		race := func() {
			modeltest.Race(t, w, func(racer int) error {
				report := map[int64]traffic.Bytes{m.user.ID: {Up: 3, Down: 7}, other.ID: {Down: 1}}
				return w.Traffic.Count(t.Context(), nodes[racer].node.ID, report)
			})
		}
		race()
		race()
		start := modeltest.Must(changelog.Since(t.Context(), w.DB, 0))
		race()
		require.Equal(t, traffic.Bytes{Up: 72, Down: 168}, m.quota().Pool.Used)
		require.True(t, m.quota().Exhausted())
		noted := modeltest.Must(changelog.Since(t.Context(), w.DB, start.Cursor)).UserIDs
		require.Len(t, noted, 4, "from 80 bytes: at 60, 30, 10 and 0")
	})
}

func TestCountOnceCountsOnlyWhatIsNew(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		m := newMeter(t, w)
		report := map[int64]traffic.Bytes{m.user.ID: {Down: 10}}
		firstOnly := func(tx *db.Tx) (bool, error) {
			seen, err := db.Exists[node.Node](tx.Where("sort_order = 1"))
			if err != nil || seen {
				return false, err
			}
			return true, tx.Exec("UPDATE nodes SET sort_order = 1").Error
		}
		modeltest.Race(t, w, func(int) error { return w.Traffic.CountOnce(t.Context(), m.node.ID, report, firstOnly) })
		require.EqualValues(t, 10, m.used())

		refusal := errors.New("no room for the number")
		refuse := func(*db.Tx) (bool, error) { return true, refusal }
		require.ErrorIs(t, w.Traffic.CountOnce(t.Context(), m.node.ID, report, refuse), refusal)
		require.ErrorIs(t, w.Traffic.CountOnce(t.Context(), m.node.ID, nil, refuse), refusal, "an empty one too")
		require.EqualValues(t, 10, m.used())
	})
}
