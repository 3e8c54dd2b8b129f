package bench

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/price"
)

// field is Stile, the bare proxy and any other relay, all before one upstream.
type field struct {
	sides  []side
	server *harness.Server
	world  *modeltest.World
}

func newField(b *testing.B, engine db.Engine, users int) field {
	return newFieldBefore(b, startPeer(b, "upstream", *upstreamAddress), engine, users)
}

func newFieldBefore(b *testing.B, upstream side, engine db.Engine, users int) field {
	server := harness.New(b, "STILE_SECRET_KEY="+harness.SecretKey)
	config := db.Config{Path: filepath.Join(server.DataDir, "stile.db")}
	if engine == db.MySQL {
		// The tests' shared server trades durability for speed. This one has MariaDB's defaults, which flush at every commit.
		mariaDB, err := dbtest.StartMariaDB("--innodb-log-file-size=96M")
		require.NoError(b, err)
		b.Cleanup(mariaDB.Remove)
		config.URL, err = mariaDB.NewDatabase()
		require.NoError(b, err)
		server.Env = append(server.Env, "STILE_DATABASE_URL="+config.URL)
	}
	box, err := secret.NewBox(harness.SecretKey)
	require.NoError(b, err)
	world := modeltest.Open(b, (&dbtest.Database{Box: box, Config: config}).Replica(b))
	keys := seed(b, world, upstream.url, users)
	server.Serve()
	stile := side{name: "stile", url: server.URL, keys: keys, pid: server.Process().PID()}
	return field{sides: append([]side{startPeer(b, upstream.url, "127.0.0.1:0"), stile}, otherRelay(b)...), server: server, world: world}
}

// seed adds users who each have a key and a plan with all three windows.
func seed(b *testing.B, w *modeltest.World, upstreamURL string, users int) (keys []string) {
	_, err := w.Channels.Create(b.Context(), channel.Input{Name: new("Fake"), Kind: new(channel.OpenAI), BaseURL: &upstreamURL, Keys: &[]string{"key"}, Models: &[]string{model}})
	require.NoError(b, err)
	_, err = w.Prices.Create(b.Context(), price.Input{Pattern: new("gpt-*"), Input: new(15 * money.Cent), Output: new(60 * money.Cent)})
	require.NoError(b, err)
	limit := new(1000 * money.Dollar)
	pro, err := w.Plans.Create(b.Context(), plan.Input{
		Name: new("Plan"), Slug: new("plan"), Type: new(plan.TypeRelay), Limits: &plan.Limits{Spend5h: limit, Spend7d: limit, Spend30d: limit},
	})
	require.NoError(b, err)
	var subjects []access.Subject
	for i := range users {
		user := w.AddUser(b, fmt.Sprint("user", i))
		subjects, keys = append(subjects, access.OfUser(user.ID)), append(keys, w.AddKey(b, user.ID, "key").Secret)
	}
	for some := range slices.Chunk(subjects, access.MaxSubjects) {
		require.NoError(b, w.Plans.GiveToAll(b.Context(), some, plan.Assignment{PlanID: pro.ID}))
	}
	return keys
}

// requireBooked fails unless each of Stile's calls has its committed event, and the books add up.
func (f field) requireBooked(b *testing.B, calls int) {
	committed, err := db.Count[ledger.Event](f.world.DB.Read(b.Context()).Where("state = ? AND payer = ? AND cost > 0", ledger.Committed, ledger.PaidByPlan))
	require.NoError(b, err)
	require.EqualValues(b, calls, committed)
	f.server.Run("check")
}
