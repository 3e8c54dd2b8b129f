package handlers_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/traffic"
)

// pooled is a subscriber to a pool of 100 bytes, with 80 for each node. Osaka counts double.
type pooled struct {
	*handlertest.Server
	t            *testing.T
	user         *handlertest.Client
	tokyo, osaka node.Node
	endpoints    []node.Endpoint
	plan         plan.Plan
	subscription plan.Subscription
}

func newPooled(t *testing.T) pooled {
	p := pooled{Server: handlertest.New(t), t: t}
	p.user = p.NewUser("otter")
	p.tokyo, p.endpoints = p.AddNode(t, "Tokyo", node.VLESS)
	p.osaka, _ = p.AddNode(t, "Osaka", node.VLESS)
	modeltest.Must(p.Nodes.Update(t.Context(), p.osaka.ID, node.Input{TrafficPercent: new(200)}))
	input := modeltest.WithNodes(p.tokyo, p.osaka)
	input.Limits = &plan.Limits{TotalTrafficBytes: 100, TrafficBytes: 80, TrafficCycle: plan.CycleTerm}
	input.Price, input.IsPublic = new(5*money.Dollar), new(true)
	p.plan = p.AddPlan(t, "month", input)
	p.subscription = p.Subscribe(t, access.OfUser(p.user.User.ID), p.plan)
	return p
}

func (p pooled) move(on node.Node, bytes int64) {
	require.NoError(p.t, p.Traffic.Count(p.t.Context(), on.ID, map[int64]traffic.Bytes{p.user.User.ID: {Down: bytes}}))
}

func (p pooled) path(rest string) string { return fmt.Sprint("/admin/users/", p.user.User.ID, rest) }

func (p pooled) header() string {
	return p.Anonymous().Get(p.LinkOf(p.user.User)).Is(http.StatusOK).Header.Get("Subscription-Userinfo")
}

func (p pooled) servedInTokyo() bool {
	return modeltest.Must(p.Inbounds.Roster(p.t.Context(), p.endpoints[0])).Users[0].ID == p.user.User.ID
}

func TestEverySurfaceShowsThePoolAndWhatStoppedTheUser(t *testing.T) {
	p := newPooled(t)
	header := func(used, total int) string {
		return fmt.Sprintf("upload=0; download=%d; total=%d; expire=%d", used, total, p.subscription.ExpiresAt.Unix())
	}
	p.move(p.osaka, 40)
	require.Equal(t, header(80, 100), p.header())
	require.True(t, p.servedInTokyo())
	matrix := p.Root().Get(p.path("/node-quotas"))
	for _, page := range []*handlertest.Reply{p.user.Get("/nodes"), p.user.Get("/"), matrix} {
		require.Contains(t, page.Words("#pool"), "Pool for all nodes 80 B of 100 B 20 B left")
	}
	require.Equal(t, "Active Over quota", p.user.Get("/nodes").Text("[data-entry] .pill"))
	require.Equal(t, "Over quota Counts at 200%", matrix.Text("[data-quota] .pill"))

	p.move(p.osaka, 10)
	require.False(t, p.servedInTokyo(), "another node's report used the pool up")
	require.Equal(t, header(100, 100), p.header())
	require.Equal(t, "Pool used up Pool used up", p.user.Get("/nodes").Text("[data-entry] .pill"))
	require.Contains(t, p.Root().Get(p.path("/access")).Words("main"), "The plan's pool is used up")
	quotas := p.Token().Get("/api" + p.path("/node-quotas")).Is(http.StatusOK)
	require.Equal(t, `[100,100,0,"term",["pool","pool"],[100,200],[0,100]]`, quotas.JSON(
		`[pool.effective_limit_bytes,pool.used_bytes,pool.remaining_bytes,pool.quota_reset_source,`+
			`items.#.stopped_by,items.#.traffic_percent,items.#.used_bytes]`).Raw)

	modeltest.Must(p.Plans.Renew(t.Context(), p.subscription.ID, plan.Renewal{}))
	require.False(t, p.servedInTokyo())
	p.Clock.Set(p.subscription.ExpiresAt)
	require.True(t, p.servedInTokyo(), "the clock alone starts the next cycle")

	p.Tick(t, p.user.User, p.endpoints...)
	require.Contains(t, p.header(), "download=0; total=80;", "one node's quota leaves less than the pool")
}

func TestRootResetsTrafficByAPIAndPage(t *testing.T) {
	p := newPooled(t)
	p.move(p.tokyo, 40)
	p.move(p.osaka, 30)
	reset := func(body string) *handlertest.Reply {
		return p.Token().JSON(http.MethodPost, "/api"+p.path("/traffic/reset"), body)
	}
	for _, body := range []string{`{"node_id":999}`, `{"node_id":0}`, `{"node_id":"1"}`} {
		require.Equal(t, "node_id", reset(body).Is(http.StatusBadRequest).FaultField(), body)
	}
	p.Token().JSON(http.MethodPost, "/api/admin/users/999/traffic/reset", `{}`).Is(http.StatusNotFound)
	require.False(t, p.servedInTokyo())

	reply := reset(fmt.Sprintf(`{"node_id":%d}`, p.osaka.ID)).Is(http.StatusOK)
	require.Equal(t, "[40,[40,0]]", reply.JSON("[pool.used_bytes,items.#.used_bytes]").Raw)
	require.True(t, p.servedInTokyo())
	p.Root().Post(p.path("/traffic/reset")).Done()
	require.Contains(t, p.header(), "download=0; total=100;")
	reset("").Is(http.StatusOK)

	resets := p.DB.Read(t.Context()).Where("action = 'user.reset_traffic'").Order("id")
	events := modeltest.Must(db.All[audit.Event](resets))
	require.Len(t, events, 3)
	onOsaka := fmt.Sprintf(`{"node_id":%d,"used_bytes":60,"pool_used_bytes":100}`, p.osaka.ID)
	require.JSONEq(t, onOsaka, events[0].BeforeJSON)
	require.JSONEq(t, `{"pool_used_bytes":40}`, events[1].BeforeJSON)
}

func TestAPlansTrafficCycleIsTermInTheFormAndCalendarInTheAPI(t *testing.T) {
	s := handlertest.New(t)
	root := s.Root()
	chosen := func(path string) string {
		options := root.Get(path).Find("[name=traffic_cycle] option")
		return options.Filter("[selected]").AttrOr("value", options.First().AttrOr("value", ""))
	}
	create := func(limits string) *handlertest.Reply {
		body := `{"name":"A","slug":"aa","plan_type":"node","limits":` + limits + `}`
		return s.Token().JSON(http.MethodPost, "/api/admin/plans", body)
	}
	for limits, field := range map[string]string{
		`{"traffic_cycle":"weekly"}`: "limits.traffic_cycle",
		`{"total_traffic_bytes":-1}`: "limits.total_traffic_bytes",
	} {
		require.Equal(t, field, create(limits).Is(http.StatusBadRequest).FaultField())
	}
	path := "/admin/plans/" + create(`{"total_traffic_bytes":1024}`).JSON("id").String()
	require.Equal(t, []string{"term", "calendar"}, []string{chosen("/admin/plans/new"), chosen(path)})

	root.Post(path, "plan_type", "node", "total_traffic_bytes", "1,5 GB", "traffic_cycle", "Term").Done()
	stored := s.Token().Get("/api" + path).JSON("limits").Raw
	require.JSONEq(t, `{"total_traffic_bytes":1610612736,"traffic_cycle":"term"}`, stored)
	require.Contains(t, root.Get("/admin/plans").Words("table"), "1.5 GiB per cycle on all nodes together")
	relay := s.Token().JSON(http.MethodPatch, "/api"+path, `{"plan_type":"relay"}`)
	require.Equal(t, "plan_type", relay.Is(http.StatusBadRequest).FaultField())
}

func TestANewTermIsOfferedOnlyWhereItWouldBringANodeBack(t *testing.T) {
	for name, test := range map[string]struct {
		then    func(p pooled)
		offered bool
	}{
		"the user has the node": {func(pooled) {}, true},
		"root cut the node":     {func(p pooled) { p.Tick(p.t, p.user.User, p.endpoints...) }, false},
		"the node is paused": {func(p pooled) {
			modeltest.Must(p.Nodes.Update(p.t.Context(), p.osaka.ID, node.Input{Paused: new(true)}))
		}, false},
		"root's own quota is used up too": {func(p pooled) {
			p.Tick(p.t, p.user.User, p.endpoints...)
			own := traffic.QuotaInput{Limit: check.Given(new(int64(20)))}
			modeltest.Must(p.Traffic.SetQuota(p.t.Context(), p.user.User.ID, p.tokyo.ID, own))
			p.move(p.tokyo, 20)
		}, false},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPooled(t)
			p.move(p.osaka, 40)
			test.then(p)
			for _, path := range []string{"/", "/nodes", "/subscription"} {
				require.Equal(t, test.offered, p.user.Get(path).Find("#restart").Length() == 1, path)
			}
			quote := p.user.Get(fmt.Sprint("/subscription/plans/", p.plan.ID))
			require.Equal(t, test.offered, quote.Find("[name=start]").AttrOr("value", "") == "now")
		})
	}
}
