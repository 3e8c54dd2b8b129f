package e2e

import (
	"fmt"
	"net/http"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/models/db"
)

// putTrafficOfFormat1 gives user 2 traffic in the running month and before it, as that release stored it.
func putTrafficOfFormat1(t *testing.T, path string) {
	d := connect(t, db.Config{Path: path})
	defer d.Close()
	exec := func(statement string, args ...any) {
		_, err := d.Writers.Exec(statement, args...)
		require.NoError(t, err)
	}
	now := time.Now().UTC()
	month := time.Date(now.Year(), now.Month(), 1, 0, 0, 0, 0, time.UTC).Unix()
	exec("DELETE FROM traffic_meters WHERE user_id = 2")
	exec("DELETE FROM user_traffic_hours WHERE user_id = 2")
	for nodeID := 1; nodeID <= 2; nodeID++ {
		exec("INSERT INTO traffic_meters VALUES (2, ?1, ?2, 1, 10 * ?1, 2, 500 + 10 * ?1, ?3)",
			nodeID, month, now.Unix())
		exec("INSERT INTO user_traffic_hours VALUES (2, ?1, ?2, 1, 10 * ?1), (2, ?1, ?2 - 3600, 1, 500)", nodeID, month)
	}
}

func TestQuotasAndTrafficOfFormat1CarryOver(t *testing.T) {
	t.Parallel()
	path := unpack(t, "testdata/format-1.db.gz")
	putTrafficOfFormat1(t, path)
	onMySQL, onSQLite := harness.New(t, harness.OnMySQL(t)...), harness.New(t, withFixtureKey)
	asStoredOnMySQL(t, path, configOf(onMySQL))
	require.NoError(t, os.Rename(path, configOf(onSQLite).Path))
	onMySQL.Run("check")
	forgetMigrationsAfter(t, configOf(onMySQL), 12)
	for _, s := range []*harness.Server{onSQLite, onMySQL} {
		s.Serve()
		read := func(fields string) string {
			return s.Admin(http.MethodGet, "/users/2/node-quotas", nil).JSON(fields).Raw
		}
		const used = "[items.#.used_bytes,pool.used_bytes]"
		assert.Equal(t, "[[11,21,0],32]", read(used))
		assert.Equal(t, `[[null,42949672960,null],["node","node","node"],0]`,
			read("[items.#.quota_limit_bytes,items.#.quota_reset_source,pool.effective_limit_bytes]"))
		s.Admin(http.MethodPut, "/users/2/quota-cycle", map[string]int{"reset_day": 0})
		assert.Equal(t, "[[512,522,0],1034]", read(used))
	}
}

func TestAUserOutOfTrafficBuysANewTermAndRootResetsIt(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	tokyo := s.Admin(http.MethodPost, "/nodes",
		map[string]any{"name": "Tokyo", "host": "192.0.2.1", "traffic_percent": 200})
	endpoints := fmt.Sprintf("/nodes/%s/endpoints", tokyo.JSON("id"))
	endpointID := s.Create(endpoints, map[string]any{"protocol": "vless", "port": 443})
	user := s.AddUser("user")
	useUp := func() {
		push := fmt.Sprintf("/api/v1/server/UniProxy/push?node_id=%d&token=%s", endpointID, tokyo.JSON("token"))
		report := map[string][]int64{fmt.Sprint(user.ID): {0, 1 << 30}}
		require.Equal(t, http.StatusOK, s.Call("", http.MethodPost, push, report).Status)
	}

	root := s.SignIn(s.AddUser("root").Name)
	root.Visit("/admin/plans/new")
	root.Fill("Name", "Month", "Slug", "month", "Price in dollars", "5", "Traffic on all nodes", "2 GB")
	root.Must(root.Field("Tokyo").Check())
	root.Must(root.Field("On sale").Check())
	root.Submit("Add")
	gift := map[string]any{"usd_micros": 10_000_000, "reason": "Gift"}
	s.Admin(http.MethodPost, fmt.Sprintf("/users/%d/balance", user.ID), gift)

	b := s.SignIn(user.Name)
	b.Visit("/subscription")
	b.Submit("Choose")
	b.Submit("Buy")
	useUp()
	b.Visit("/nodes")
	b.Must(b.That("#pool").ToContainText("Pool used up"))
	b.Submit("Start a new term now")
	b.Sees("$0.00 of the $5.00 that was paid, by what is left of the traffic that it allows.")
	b.Submit("Buy")
	b.Visit("/nodes")
	b.Must(b.That("#pool").ToContainText("2 GiB left"))

	for _, open := range [][]string{{"Reset all traffic"}, {"Edit the quota on Tokyo", "Reset this node's traffic"}} {
		useUp()
		root.Visit(fmt.Sprintf("/admin/users/%d/node-quotas", user.ID))
		for _, button := range open {
			root.Click(button)
		}
		root.Must(root.That("#confirm-question").ToContainText("2 GiB"))
		root.Submit("Confirm")
		root.Must(root.That("#pool").ToContainText("2 GiB left"))
	}
}

func TestAPhoneShowsTheStatusOfEachEntry(t *testing.T) {
	t.Parallel()
	s := harness.New(t).Demo()
	b := s.Browser().SignIn("demo", s.Process().Await(`root / (\S+)`))
	b.Must(b.Page.SetViewportSize(390, 800))
	b.Visit("/nodes")
	badges, err := b.Page.Locator("[data-entry] .pill").All()
	require.NoError(t, err)
	require.NotEmpty(t, badges)
	for _, badge := range badges {
		box, err := badge.BoundingBox()
		require.NoError(t, err)
		assert.Less(t, box.X+box.Width, 390.0)
	}
}
