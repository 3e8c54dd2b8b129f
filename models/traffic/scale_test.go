package traffic_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/traffic"
)

func TestAReportTakesAFixedNumberOfQueriesThoughEveryTermHasItsOwnStart(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		queries := func(users int) (recounting, usual int64) {
			name := fmt.Sprint("for-", users)
			on, _ := w.AddNode(t, name)
			long := w.AddPlan(t, name, plan.Input{TermDays: new(90), Limits: &plan.Limits{TotalTrafficBytes: 1000}})
			report := map[int64]traffic.Bytes{}
			var last int64
			for i := range users {
				last = w.AddUser(t, fmt.Sprint(name, "-", i)).ID
				w.Subscribe(t, access.OfUser(last), long)
				report[last] = traffic.Bytes{Down: 1}
				w.Clock.Advance(time.Second)
			}
			count := func() int64 {
				before := w.DB.Statements()
				require.NoError(t, w.Traffic.Count(t.Context(), on.ID, report))
				return w.DB.Statements() - before
			}
			w.Clock.Advance(31 * day)
			count()
			modeltest.Must(w.Plans.Update(t.Context(), long.ID, plan.Input{Limits: &byTerm}))
			recounting, usual = count(), count()
			quota := modeltest.Must(w.Traffic.Quota(t.Context(), last, on.ID))
			require.Equal(t, []int64{3, 3}, []int64{quota.Used.Total(), quota.Pool.Used.Total()})
			return recounting, usual
		}
		fewRecounting, few := queries(2)
		manyRecounting, many := queries(db.MaxPageSize)
		require.Equal(t, []int64{fewRecounting, few}, []int64{manyRecounting, many})
		t.Log(few, "queries, and", fewRecounting, "when cycles have moved")
	})
}
