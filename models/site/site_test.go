package site_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/site"
)

func TestAuditRowsAreKeptUntilRetentionIsSet(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		jobs := w.Jobs()
		prune := jobs[slices.IndexFunc(jobs, func(job models.Job) bool { return job.Name == "prune-audit" })]
		kept := func() int {
			require.NoError(t, prune.Run(t.Context()))
			events, err := w.Audit.List(t.Context(), audit.Filter{TargetType: "user"}, db.Paging{})
			require.NoError(t, err)
			return len(events.Items)
		}
		w.AddUser(t, "old")
		w.Clock.Advance(2 * 24 * time.Hour)
		w.AddUser(t, "recent")
		w.Clock.Advance(29 * 24 * time.Hour)
		assert.Equal(t, 2, kept())
		assert.ErrorContains(t, w.Site.Save(t.Context(), site.Settings{RetentionDays: 29}), "from 30")
		require.NoError(t, w.Site.Save(t.Context(), site.Settings{RetentionDays: 30}))
		assert.Equal(t, 1, kept())
	})
}

func TestADatabaseIsTiedToItsKey(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		other, err := secret.NewBox(strings.Repeat("x", secret.MinKeyLength))
		require.NoError(t, err)
		require.NoError(t, site.CheckKey(t.Context(), w.DB, w.Box))
		assert.ErrorIs(t, site.CheckKey(t.Context(), w.DB, other), secret.ErrWrongKey)
		assert.NoError(t, site.CheckKey(t.Context(), w.DB, w.Box))
	})
}
