package daemon_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/inbound"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
)

// daemon calls UniProxy for one endpoint.
type daemon struct {
	*handlertest.Client
	endpoint int64
	token    string
}

func daemonOf(t testing.TB, s *handlertest.Server, endpoint node.Endpoint) daemon {
	token := s.Token().Get(fmt.Sprintf("/api/admin/nodes/%d", endpoint.NodeID)).JSON("token").String()
	require.NotEmpty(t, token)
	return daemon{Client: s.Anonymous(), endpoint: endpoint.ID, token: token}
}

func (d daemon) path(name string) string {
	return fmt.Sprintf("/api/v1/server/UniProxy/%s?node_id=%d&node_type=v2ray&token=%s", name, d.endpoint, d.token)
}

func (d daemon) post(name, format string, args ...any) *handlertest.Reply {
	return d.JSON(http.MethodPost, d.path(name), fmt.Sprintf(format, args...))
}

func (d daemon) users() (ids []int64) {
	for _, id := range d.Get(d.path("user")).Is(http.StatusOK).JSON("users.#.id").Array() {
		ids = append(ids, id.Int())
	}
	return ids
}

var nobody = []int64{inbound.PlaceholderID}

func TestConfigHasWhatDaemonsRead(t *testing.T) {
	s := handlertest.New(t)
	nodeID := s.Token().Create("/api/admin/nodes", `{"name":"Tokyo","host":"tokyo.example.com","poll_seconds":15}`)
	for port, c := range []struct{ protocol, settings, paths, want string }{
		{"vless", `{"short_id":"ab12"}`, `[network,tls,flow,tls_settings.server_name,tls_settings.server_port,tls_settings.short_id,networkSettings,network_settings]`,
			`["tcp",2,"xtls-rprx-vision","www.amazon.com","443","ab12",{},{}]`},
		{"vless", `{"network":"grpc","dest":"2001:db8::1"}`, `[flow,networkSettings,tls_settings.dest]`, `[{"serviceName":"grpc"},"[2001:db8::1]"]`},
		{"vmess", `{"network":"ws","path":"ray","host":"cdn.example.com"}`, `[tls,networkSettings,network_settings.path]`, `[0,{"path":"/ray","headers":{"Host":"cdn.example.com"}},"/ray"]`},
		{"vmess", `{"security":"tls"}`, `[tls,network]`, `[1,"tcp"]`},
		{"trojan", `{}`, `[host,server_name,network,networkSettings]`, `["tokyo.example.com","tokyo.example.com","tcp",{}]`},
		{"shadowsocks", `{"cipher":"aes-256-gcm"}`, `[cipher,server_key]`, `["aes-256-gcm"]`},
		{"hysteria2", `{"up_mbps":50,"obfs":"salamander"}`, `[server_name,up_mbps,down_mbps,obfs]`, `["tokyo.example.com",50,0,"salamander"]`},
		{"tuic", `{"server_name":"q.example.com"}`, `[server_name,congestion_control,zero_rtt_handshake]`, `["q.example.com","bbr",false]`},
	} {
		id := s.Token().Create(fmt.Sprintf("/api/admin/nodes/%d/endpoints", nodeID), fmt.Sprintf(`{"protocol":%q,"port":%d,"settings":%s}`, c.protocol, port+1, c.settings))
		d := daemonOf(t, s, node.Endpoint{ID: id, NodeID: nodeID})
		config := d.Get(d.path("config")).Is(http.StatusOK)
		require.JSONEq(t, c.want, config.JSON(c.paths).Raw, c.protocol)
		require.JSONEq(t, fmt.Sprintf(`[%d,{"push_interval":15,"pull_interval":15}]`, port+1), config.JSON("[server_port,base_config]").Raw)

		s.Token().JSON(http.MethodPatch, fmt.Sprintf("/api/admin/endpoints/%d", id), `{"name":"renamed","paused":true}`).Is(http.StatusOK)
		d.With("If-None-Match", config.Header.Get("ETag")).Get(d.path("config")).Is(http.StatusNotModified)
		d.With("If-None-Match", "").Get(d.path("config")).Is(http.StatusOK)
	}
}

func TestTheUserListFollowsAccessAndIsNeverEmpty(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		user := s.AddUser(t, "otter")
		tokyo, endpoints := s.AddNode(t, "Tokyo", node.VLESS)
		d := daemonOf(t, s, endpoints[0])
		placeholder := d.Get(d.path("user")).Body
		require.Equal(t, nobody, d.users())

		subscription := s.Subscribe(t, access.OfUser(user.ID), s.AddPlan(t, "pro", plan.Input{
			TermDays: new(60), Limits: &plan.Limits{SpeedMbps: 20, Devices: 2, TrafficBytes: 100}, Template: &plan.Template{NodeIDs: []int64{tokyo.ID}},
		}))
		require.Equal(t, []int64{user.ID}, d.users())
		list := d.Get(d.path("user"))
		require.JSONEq(t, fmt.Sprintf(`{"users":[{"id":%d,"uuid":%q,"speed_limit":20,"device_limit":2}]}`, user.ID, s.Entries(user, "raw")[0].Secret), list.Body)
		before := s.DB.Statements()
		d.With("If-None-Match", list.Header.Get("ETag")).Get(d.path("user")).Is(http.StatusNotModified)
		require.Equal(t, before, s.DB.Statements(), "an unchanged poll costs no query")

		for _, c := range []struct{ path, off, on string }{
			{fmt.Sprint("/users/", user.ID), `{"status":"disabled"}`, `{"status":"active"}`},
			{fmt.Sprint("/nodes/", tokyo.ID), `{"paused":true}`, `{"paused":false}`},
			{fmt.Sprint("/endpoints/", endpoints[0].ID), `{"paused":true}`, `{"paused":false}`},
		} {
			s.Token().JSON(http.MethodPatch, "/api/admin"+c.path, c.off).Is(http.StatusOK)
			require.Equal(t, placeholder, d.With("If-None-Match", list.Header.Get("ETag")).Get(d.path("user")).Body, c.path)
			s.Token().JSON(http.MethodPatch, "/api/admin"+c.path, c.on).Is(http.StatusOK)
			require.Equal(t, []int64{user.ID}, d.users())
		}

		d.post("push", `{"%d":[40,59]}`, user.ID).Is(http.StatusOK)
		require.Equal(t, []int64{user.ID}, d.users())
		d.post("push", `{"%d":[0,1]}`, user.ID).Is(http.StatusOK)
		require.Equal(t, nobody, d.users())
		require.Len(t, s.Entries(user, "raw"), 1, "over quota, the entry stays")
		s.Clock.Set(time.Date(2026, time.April, 1, 0, 0, 0, 0, time.UTC))
		require.Equal(t, []int64{user.ID}, d.users(), "the next cycle needs no one's help")

		d.post("push", `{"%d":[100,0]}`, user.ID).Is(http.StatusOK)
		require.Equal(t, nobody, d.users())
		s.Token().JSON(http.MethodPut, fmt.Sprintf("/api/admin/users/%d/node-quotas/%d", user.ID, tokyo.ID), `{"quota_limit_bytes":101}`).Is(http.StatusOK)
		require.Equal(t, []int64{user.ID}, d.users(), "nor does a higher quota")

		s.Clock.Set(subscription.ExpiresAt)
		require.Equal(t, nobody, d.users())
	})
}

func TestAPushCountsWholeOrNotAtAll(t *testing.T) {
	s := handlertest.New(t)
	revoked := s.AddUser(t, "otter")
	_, endpoints := s.AddNode(t, "Tokyo", node.VLESS)
	d := daemonOf(t, s, endpoints[0])
	used := func() int64 {
		return s.Token().Get(fmt.Sprintf("/api/admin/users/%d/node-quotas", revoked.ID)).JSON("items.0.used_bytes").Int()
	}
	for _, rest := range []string{`"7":[1]`, `"7":[1,2,3]`, `"7":[-1,5]`, `"7":[1.5,2]`, `"7":["1",2]`, `"7":[null,2]`, `"7":null`, `"x":[1,2]`, `"7":[9223372036854775807,1]`, `"7":[1,2`} {
		d.post("push", `{"%d":[1,2],%s}`, revoked.ID, rest).Is(http.StatusBadRequest)
	}
	for _, body := range []string{``, `null`, `[[1,2]]`, `{} {}`} {
		d.post("push", "%s", body).Is(http.StatusBadRequest)
	}
	require.Zero(t, used())
	for range 2 {
		require.JSONEq(t, `{"data":true}`, d.post("push", `{"%d":[1,2],"999":[5,5],"%d":[5,5]}`, revoked.ID, inbound.PlaceholderID).Is(http.StatusOK).Body)
	}
	d.post("push", `{}`).Is(http.StatusOK)
	require.EqualValues(t, 6, used())
}

func TestDevicesCountAcrossNodesAndShowOnTheNodesPage(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		user := s.AddUser(t, "otter")
		tokyo, first := s.AddNode(t, "Tokyo", node.VLESS)
		_, second := s.AddNode(t, "Osaka", node.VLESS)
		s.Subscribe(t, access.OfUser(user.ID), s.AddPlan(t, "pro", plan.Input{Limits: &plan.Limits{Devices: 2}}))
		s.Tick(t, user, first[0], second[0])
		a, b := daemonOf(t, s, first[0]), daemonOf(t, s, second[0])
		row := func() string {
			return s.Root().Get(fmt.Sprint("/admin/nodes/", tokyo.ID)).Text(".data-table td:nth-child(n+3):nth-child(-n+5)")
		}
		require.Equal(t, "Not set up 0 Never", row())

		a.users()
		a.post("alive", `{"%d":["192.0.2.1","::ffff:192.0.2.1","2001:db8::1"],"999":["192.0.2.9"]}`, user.ID).Is(http.StatusOK)
		b.post("alive", `{"%d":["192.0.2.1","192.0.2.2"]}`, user.ID).Is(http.StatusOK)
		b.post("alive", `{"%d":["nowhere"]}`, user.ID).Is(http.StatusBadRequest)
		require.JSONEq(t, fmt.Sprintf(`{"alive":{"%d":3}}`, user.ID), a.Get(a.path("alivelist")).Body)
		require.Equal(t, "Connected 1 10 Mar 2026, 12:00", row())

		s.Clock.Advance(5 * time.Minute)
		require.JSONEq(t, `{"alive":{}}`, a.Get(a.path("alivelist")).Body)
		require.Equal(t, "Silent 0 10 Mar 2026, 12:00", row())
	})
}

func TestAWrongTokenRevealsNothing(t *testing.T) {
	s := handlertest.New(t)
	tokyo, first := s.AddNode(t, "Tokyo", node.VLESS)
	_, second := s.AddNode(t, "Osaka", node.VLESS)
	old := daemonOf(t, s, first[0])
	s.Token().JSON(http.MethodPost, fmt.Sprintf("/api/admin/nodes/%d/rotate-token", tokyo.ID), nil).Is(http.StatusOK)
	good := daemonOf(t, s, first[0])
	require.Equal(t, nobody, good.users())
	want := old.Get(old.path("user")).Is(http.StatusUnauthorized).Body
	for _, d := range []daemon{old, {good.Client, second[0].ID, good.token}, {good.Client, 999, good.token}, {good.Client, 999, ""}, {good.Client, good.endpoint, ""}} {
		for _, reply := range []*handlertest.Reply{d.Get(d.path("config")), d.Get(d.path("user")), d.Get(d.path("alivelist")), d.post("push", "x"), d.post("alive", "{}")} {
			require.Equal(t, want, reply.Is(http.StatusUnauthorized).Body)
		}
	}
	require.Equal(t, want, s.Bearer(good.token).JSON(http.MethodPost, "/api/agent/sync", `{}`).Is(http.StatusUnauthorized).Body)
}

func TestNoSwitchOrModeClosesTheDaemonsRoutes(t *testing.T) {
	s := handlertest.New(t)
	_, endpoints := s.AddNode(t, "Tokyo", node.VLESS)
	user := s.AddUser(t, "otter")
	s.Tick(t, user, endpoints...)
	d := daemonOf(t, s, endpoints[0])
	agent := s.Token().JSON(http.MethodPost, "/api/admin/agents", `{"name":"a","host":"192.0.2.1","port_min":1,"port_max":2}`).JSON("token").String()
	s.Token().JSON(http.MethodPatch, "/api/admin/policy",
		`{"operationalMode":"maintenance","capabilities":{"web_nodes":"disabled","admin_nodes":"disabled","web_forwarding":"disabled"}}`).Is(http.StatusOK)
	require.Equal(t, []int64{user.ID}, d.users())
	d.post("push", `{"%d":[1,2]}`, user.ID).Is(http.StatusOK)
	require.JSONEq(t, `{"rules":[]}`, s.Bearer(agent).JSON(http.MethodPost, "/api/agent/sync", `{"run":"a","number":1}`).Is(http.StatusOK).Body)
}

func TestAChangeReachesAnotherReplicasDaemon(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		user := s.AddUser(t, "otter")
		tokyo, endpoints := s.AddNode(t, "Tokyo", node.VLESS)
		s.Tick(t, user, endpoints...)
		s.Token().JSON(http.MethodPut, fmt.Sprintf("/api/admin/users/%d/node-quotas/%d", user.ID, tokyo.ID), `{"quota_limit_bytes":10}`).Is(http.StatusOK)
		replica := handlertest.Over(t, modeltest.Open(t, s.Database.Replica(t)))
		far := daemonOf(t, replica, endpoints[0])
		require.Equal(t, []int64{user.ID}, far.users())
		daemonOf(t, s, endpoints[0]).post("push", `{"%d":[5,5]}`, user.ID).Is(http.StatusOK)
		require.NoError(t, replica.DB.Sync(t.Context()))
		require.Equal(t, nobody, far.users())
	})
}

func TestAQUICEndpointRestartsOnlyToEndALostSession(t *testing.T) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) {
		active, idle := s.AddUser(t, "otter"), s.AddUser(t, "heron")
		_, endpoints := s.AddNode(t, "Tokyo", node.Hysteria2)
		d := daemonOf(t, s, endpoints[0])
		config := d.Get(d.path("config")).Body
		restarts := func() bool {
			before := config
			config = d.Get(d.path("config")).Is(http.StatusOK).Body
			return config != before
		}
		connect := func() {
			s.Tick(t, active, endpoints...)
			d.post("push", `{"%d":[1,1]}`, active.ID).Is(http.StatusOK)
			require.False(t, restarts())
		}
		s.Tick(t, idle, endpoints...)
		connect()
		s.Tick(t, idle)
		require.False(t, restarts(), "they had no session")
		s.Tick(t, active)
		require.True(t, restarts())
		require.False(t, restarts())

		d.post("push", `{"%d":[1,1]}`, idle.ID).Is(http.StatusOK)
		require.True(t, restarts(), "they connected just before the cut")

		connect()
		s.As(active).Post("/nodes/reset").Done()
		require.True(t, restarts(), "the session has the old credential")

		connect()
		s.Token().JSON(http.MethodPatch, fmt.Sprint("/api/admin/endpoints/", endpoints[0].ID), `{"settings":{"keep_sessions":true}}`).Is(http.StatusOK)
		require.NoError(t, s.Accounts.Delete(t.Context(), active.ID))
		require.False(t, restarts())
	})
}
