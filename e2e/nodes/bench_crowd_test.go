//go:build clients

package nodes

import (
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
)

const crowd = 10_000

// BenchmarkCrowd lists 10,000 users on five endpoints. It measures the daemon's memory, and how long a change takes.
func BenchmarkCrowd(b *testing.B) {
	s := newSite(b, harness.Start(b, "STILE_SECRET_KEY="+harness.SecretKey))
	endpoints := s.addEndpoints(oneOfEach...)
	planID := s.seedCrowd()
	user := s.addUser(endpoints...)
	s.start()
	visited := serve(b, targetHost, echo)
	ports := s.portsTo(visited, user)
	for _, port := range ports {
		require.True(b, passes(b, port, 20*mebibyte))
	}
	resident, known := harness.MemoryOf(s.daemon.PID(), "VmRSS")
	require.True(b, known)
	// timeCut gives the longest of several times from a change to the end of the user's connections.
	timeCut := func(give, take func()) (longest time.Duration) {
		for range 5 {
			give()
			s.awaitTurn()
			for _, port := range ports {
				openEcho(b, port)
			}
			take()
			began := time.Now()
			visited.awaitOpen(b, 0)
			longest = max(longest, time.Since(began))
		}
		return longest
	}
	ofOne := timeCut(func() { s.tick(user, endpoints...) }, func() { s.tick(user) })
	s.console.Create("/subscriptions", fmt.Sprintf(`{"subject_type":"user","subject_id":%d,"plan_id":%d}`, user.ID, planID))
	setPool := func(bytes int) func() {
		limits := fmt.Sprintf(`{"limits":{"total_traffic_bytes":%d}}`, bytes)
		return func() { s.console.Admin(http.MethodPatch, fmt.Sprint("/plans/", planID), limits) }
	}
	ofAll := timeCut(setPool(1<<40), setPool(1))

	peak, _ := harness.MemoryOf(s.daemon.PID(), "VmHWM")
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(resident)/1e6, "MB-resident")
	b.ReportMetric(float64(peak)/1e6, "MB-peak")
	b.ReportMetric(ofOne.Seconds(), "s-to-cut-one")
	b.ReportMetric(ofAll.Seconds(), "s-to-cut-after-plan-edit")
}

// seedCrowd gives the node to many users, through a plan with a pool.
func (s *site) seedCrowd() (planID int64) {
	box, err := secret.NewBox(harness.SecretKey)
	require.NoError(s.t, err)
	database := &dbtest.Database{Box: box, Config: db.Config{Path: filepath.Join(s.console.DataDir, "stile.db")}}
	w := modeltest.Open(s.t, database.Replica(s.t))
	var subjects []access.Subject
	require.NoError(s.t, w.DB.Write(s.t.Context(), func(tx *db.Tx) error {
		for i := range crowd {
			user, err := w.Accounts.Insert(tx, account.Input{Username: new(fmt.Sprint("user", i))}, "")
			if err != nil {
				return err
			}
			subjects = append(subjects, access.OfUser(user.ID))
		}
		return nil
	}))
	sold := w.AddPlan(s.t, "crowd", plan.Input{
		Template: &plan.Template{NodeIDs: []int64{s.id}}, Limits: &plan.Limits{TotalTrafficBytes: 1 << 40},
	})
	for some := range slices.Chunk(subjects, access.MaxSubjects) {
		require.NoError(s.t, w.Plans.GiveToAll(s.t.Context(), some, plan.Assignment{PlanID: sold.ID}))
	}
	return sold.ID
}
