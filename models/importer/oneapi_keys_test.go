package importer_test

import (
	"database/sql"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/importer"
	"github.com/stile-console/stile/models/modeltest"
)

func TestImportSkipsTheKeysPastAUsersCap(t *testing.T) {
	source := newAPIDatabase(t, db.SQLite)
	panel := modeltest.Must(sql.Open("sqlite", source))
	modeltest.Must(panel.Exec(`DELETE FROM tokens;
		WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 1001)
		INSERT INTO tokens (id, user_id, key, status) SELECT n, 2, printf('%048d', n), 1 FROM numbers`))
	require.NoError(t, panel.Close())

	job := importer.Job{Kind: importer.OneAPI, Source: source}
	report := modeltest.Must(importer.Run(t.Context(), modeltest.New(t).Stores, job))
	keys := report.Counts[1]
	require.EqualValues(t, 1000, keys.Added)
	require.EqualValues(t, 1, keys.Skipped)
	require.Contains(t, fmt.Sprint(report), "A user can have at most")
}
