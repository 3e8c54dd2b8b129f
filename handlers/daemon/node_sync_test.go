package daemon_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/nodesync"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// stileNode calls as the daemon does, each time from the cursor that it was last given.
type stileNode struct {
	t      *testing.T
	client *handlertest.Client
	cursor nodesync.Cursor
}

func stileNodeOf(t *testing.T, s *handlertest.Server, on node.Node) *stileNode {
	return &stileNode{t: t, client: s.Bearer(modeltest.Must(s.Nodes.Token(on)))}
}

func (n *stileNode) sync(request nodesync.Request) (orders nodesync.Orders) {
	n.t.Helper()
	request.Cursor = n.cursor
	reply := n.client.JSON(http.MethodPost, nodesync.Path, request).Is(http.StatusOK)
	require.NoError(n.t, json.Unmarshal([]byte(reply.Body), &orders))
	n.cursor = orders.Cursor
	return orders
}

func (n *stileNode) poll() nodesync.Orders { return n.sync(nodesync.Request{}) }

func reportOf(run string, number int64, user account.User, down int64) *nodesync.Report {
	return &nodesync.Report{Run: run, Number: number, Traffic: map[int64]nodesync.Bytes{user.ID: {Down: down}}}
}

func TestSyncSendsOnlyWhoChanged(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		tokyo, endpoints := s.AddNode(t, "Tokyo", node.VLESS, node.Trojan, node.TUIC)
		otter, heron := s.AddUser(t, "otter"), s.AddUser(t, "heron")
		s.Tick(t, otter, endpoints[0])
		s.Tick(t, heron, endpoints[0])
		daemon := stileNodeOf(t, s, tokyo)
		whole := daemon.poll()
		require.True(t, whole.Whole)
		require.Len(t, whole.Endpoints, 2, "TUIC is another daemon's")
		require.Len(t, whole.Users, 2)
		daemon.poll()
		before := s.DB.Statements()
		require.Empty(t, daemon.poll().Users)
		require.EqualValues(t, 1, s.DB.Statements()-before)

		only := func(orders nodesync.Orders) nodesync.User {
			require.False(t, orders.Whole)
			require.Len(t, orders.Users, 1)
			return orders.Users[0]
		}
		s.Tick(t, otter, endpoints[1])
		require.Equal(t, []nodesync.Grant{{EndpointID: endpoints[1].ID}}, only(daemon.poll()).Grants)
		reset := modeltest.Must(s.Accounts.ResetProxy(t.Context(), otter.ID))
		require.Equal(t, modeltest.Must(s.Accounts.Proxy(reset)).UUID, only(daemon.poll()).UUID)
		require.NoError(t, s.Accounts.SetStatus(t.Context(), []int64{heron.ID}, account.Disabled))
		require.Equal(t, []int64{heron.ID}, daemon.poll().Gone)
		require.NoError(t, s.Accounts.SetStatus(t.Context(), []int64{heron.ID}, account.Active))
		require.Equal(t, heron.ID, only(daemon.poll()).ID)

		endpointPath := fmt.Sprint("/api/admin/endpoints/", endpoints[1].ID)
		s.Token().JSON(http.MethodPatch, endpointPath, `{"name":"Fast","settings":{"fingerprint":"safari"}}`).Is(http.StatusOK)
		require.False(t, daemon.poll().Whole, "only links carry these")
		s.Token().JSON(http.MethodPatch, endpointPath, `{"paused":true}`).Is(http.StatusOK)
		require.Equal(t, whole.Endpoints[:1], daemon.poll().Endpoints)

		require.NoError(t, s.Nodes.Delete(t.Context(), tokyo.ID))
		last := daemon.sync(nodesync.Request{Report: reportOf("run", 1, otter, 5)})
		require.True(t, last.Whole)
		require.Empty(t, last.Endpoints)
		require.Empty(t, last.Users)
		s.Bearer("unknown").JSON(http.MethodPost, nodesync.Path, "{}").Is(http.StatusUnauthorized)
	})
}

func TestADaemonThatIsAheadOfARestoredDatabaseGetsEverything(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		tokyo, endpoints := s.AddNode(t, "Tokyo", node.VLESS)
		otter := s.AddUser(t, "otter")
		s.Tick(t, otter, endpoints...)
		daemon := stileNodeOf(t, s, tokyo)
		daemon.poll()
		daemon.cursor.Change += 50
		require.True(t, daemon.poll().Whole)
		require.False(t, daemon.poll().Whole)
		s.Tick(t, otter)
		require.Equal(t, []int64{otter.ID}, daemon.poll().Gone)
	})
}

func TestAReplicaThatLagsGivesNoOldCredentialOrEndpoint(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		tokyo, endpoints := s.AddNode(t, "Tokyo", node.VLESS, node.Trojan)
		otter := s.AddUser(t, "otter")
		s.Tick(t, otter, endpoints...)
		replica := handlertest.Over(t, modeltest.Open(t, s.Database.Replica(t)))
		near, far := stileNodeOf(t, s, tokyo), stileNodeOf(t, replica, tokyo)
		far.poll()

		reset := modeltest.Must(s.Accounts.ResetProxy(t.Context(), otter.ID))
		far.cursor = near.poll().Cursor
		answer := far.sync(nodesync.Request{Report: reportOf("run", 1, otter, 5)})
		require.Equal(t, modeltest.Must(s.Accounts.Proxy(reset)).UUID, answer.Users[0].UUID)

		s.Token().JSON(http.MethodPatch, fmt.Sprint("/api/admin/endpoints/", endpoints[1].ID), `{"port":9443}`).Is(http.StatusOK)
		far.cursor = near.poll().Cursor
		require.False(t, far.poll().Whole)
	})
}

func TestSyncCountsEachReportOnceAndSaysWhatIsLeft(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		tokyo, _ := s.AddNode(t, "Tokyo", node.VLESS)
		otter := s.AddUser(t, "otter")
		subscription := s.Subscribe(t, access.OfUser(otter.ID), s.AddPlan(t, "pro", plan.Input{
			TermDays: new(90), Template: &plan.Template{NodeIDs: []int64{tokyo.ID}},
			Limits: &plan.Limits{TrafficBytes: 1000, SpeedMbps: 50, Devices: 2},
		}))
		daemon := stileNodeOf(t, s, tokyo)
		first := daemon.poll().Users[0]
		require.Equal(t, subscription.ExpiresAt.UnixMilli(), first.Grants[0].Until)
		require.Equal(t, []int{50, 2}, []int{first.SpeedMbps, first.Devices})
		leftAfter := func(run string, number, down int64) int64 {
			return *daemon.sync(nodesync.Request{Report: reportOf(run, number, otter, down)}).Users[0].Left
		}
		require.EqualValues(t, 900, leftAfter("a", 1, 100))
		require.EqualValues(t, 800, leftAfter("a", 2, 100))
		require.EqualValues(t, 800, leftAfter("a", 2, 100))
		require.EqualValues(t, 800, leftAfter("a", 1, 100))
		require.EqualValues(t, 700, leftAfter("b", 1, 100))
		modeltest.Race(t, s.World, func(int) error {
			_, err := s.Inbounds.Sync(t.Context(), tokyo, nodesync.Request{Report: reportOf("b", 2, otter, 100)})
			return err
		})
		for _, bad := range []*nodesync.Report{reportOf("", 3, otter, 1), reportOf("b", 0, otter, 1), reportOf("b", 3, otter, -1)} {
			daemon.client.JSON(http.MethodPost, nodesync.Path, nodesync.Request{Report: bad}).Is(http.StatusBadRequest)
		}
		require.EqualValues(t, 1, leftAfter("b", 3, 599))

		spent := daemon.sync(nodesync.Request{Report: reportOf("b", 4, otter, 1)}).Users[0]
		require.Equal(t, nodesync.User{ID: otter.ID, RecheckAt: first.RecheckAt}, spent)
		s.Clock.Set(time.UnixMilli(spent.RecheckAt))
		require.EqualValues(t, 1000, *daemon.sync(nodesync.Request{Due: []int64{otter.ID}}).Users[0].Left)
	})
}

func TestTheNodesPageShowsWhatItsDaemonSays(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		tokyo, endpoints := s.AddNode(t, "Tokyo", node.VLESS, node.Trojan, node.TUIC)
		osaka, foreign := s.AddNode(t, "Osaka", node.Trojan)
		otter, root, page := s.AddUser(t, "otter"), s.Root(), fmt.Sprint("/admin/nodes/", tokyo.ID)
		s.Subscribe(t, access.OfUser(otter.ID), s.AddPlan(t, "pro", plan.Input{Limits: &plan.Limits{Devices: 2}}))
		require.Contains(t, root.Get(page).Text("main"), "No daemon has called yet.")
		command, _ := root.Get(page + "/daemon").Find("main input").First().Attr("value")
		require.Equal(t, "sudo ./stile-node install --url 'http://example.com' --token "+modeltest.Must(s.Nodes.Token(tokyo)), command)

		pin := nodesync.Pin{Certificate: strings.Repeat("ab", 32), PublicKey: strings.Repeat("A", 43) + "="}
		stileNodeOf(t, s, tokyo).sync(nodesync.Request{Status: &nodesync.Status{
			Version: "v9", Load: new(0.5), Cores: 2, DiskError: "no space left",
			Endpoints: []nodesync.EndpointStatus{
				{ID: endpoints[0].ID, Problem: nodesync.Problem{Kind: nodesync.PortInUse, Detail: "<b>in use</b>"}},
				{ID: endpoints[1].ID, Pin: pin}, {ID: foreign[0].ID, Pin: pin},
			},
			Online: []nodesync.Device{
				{UserID: otter.ID, EndpointID: endpoints[1].ID, Address: "192.0.2.1"},
				{UserID: otter.ID, EndpointID: foreign[0].ID, Address: "192.0.2.2"},
			},
		}})
		shown := root.Get(page).Words("main")
		for _, fact := range []string{
			"stile-node version v9", "Load 0.50 of 2 cores", "Online users 1", "no space left",
			"VLESS is not running: another program has port", "<b>in use</b>", "TUIC needs another daemon",
		} {
			require.Contains(t, shown, fact)
		}
		require.Contains(t, root.Get("/admin/nodes").Text("main"), "An endpoint fails")
		status := s.Token().Get("/api" + page + "/status").Is(http.StatusOK)
		require.Equal(t, `[false,true,false]`, status.JSON("endpoints.#.connected").Raw)
		require.Equal(t, pin.Certificate, modeltest.Must(s.Nodes.Endpoint(t.Context(), 0, endpoints[1].ID)).Settings.CertificateSHA256)
		require.Empty(t, modeltest.Must(s.Nodes.Endpoint(t.Context(), 0, foreign[0].ID)).Settings.CertificateSHA256)
		elsewhere := stileNodeOf(t, s, osaka).sync(nodesync.Request{Status: &nodesync.Status{}}).Elsewhere
		require.Equal(t, map[int64][]string{otter.ID: {"192.0.2.1"}}, elsewhere)

		s.Clock.Advance(30 * time.Second)
		shown = root.Get(page).Words("main")
		require.Contains(t, shown, "stile-node has gone silent")
		require.NotContains(t, shown, "Connected")
	})
}
