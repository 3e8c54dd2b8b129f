package daemon_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/node"
)

func (d daemon) v2node() *handlertest.Reply {
	return d.Get(fmt.Sprintf("/api/v2/server/config?node_type=v2node&node_id=%d&token=%s", d.endpoint, d.token))
}

func TestV2nodeConfigHasWhatItReads(t *testing.T) {
	s := handlertest.New(t)
	nodeID := s.Token().Create("/api/admin/nodes", `{"name":"Tokyo","host":"tokyo.example.com","poll_seconds":15}`)
	for i, c := range []struct{ protocol, settings, paths, want string }{
		{
			"vless", `{"short_id":"ab12","dest":"2001:db8::1"}`,
			`[tls,flow,network_settings,tls_settings.[server_name,dest,server_port,short_id,cert_mode]]`,
			`[2,"xtls-rprx-vision",{},["www.amazon.com","[2001:db8::1]","443","ab12"]]`,
		},
		{
			"vless", `{"network":"xhttp","path":"up","host":"cdn.example.com","mode":" Packet-Up "}`,
			`[network,flow,network_settings]`, `["xhttp",{"path":"/up","host":"cdn.example.com","mode":"packet-up"}]`,
		},
		{
			"vmess", `{"network":"ws","path":"/ws?ed=2048"}`,
			`[tls,tls_settings,network_settings]`, `[0,{"path":"/ws?ed=2048"}]`,
		},
		{
			"trojan", `{}`, `[tls,tls_settings]`,
			`[1,{"server_name":"tokyo.example.com","cert_mode":"file",
			"cert_file":"/etc/v2node/fullchain.cer","key_file":"/etc/v2node/cert.key"}]`,
		},
		{"trojan", `{"allow_insecure":true}`, `[tls_settings.cert_mode]`, `["self"]`},
		{"shadowsocks", `{"cipher":"aes-256-gcm"}`, `[cipher,server_key,network_settings]`, `["aes-256-gcm"]`},
		{"hysteria2", `{"up_mbps":50,"obfs":"salamander"}`, `[tls,up_mbps,obfs,routes]`, `[1,50,"salamander"]`},
		{"tuic", `{}`, `[tls,congestion_control,routes.#.action]`, `[1,"bbr",["block_ip","block"]]`},
	} {
		body := fmt.Sprintf(`{"protocol":%q,"port":%d,"public_port":443,"settings":%s}`, c.protocol, i+1, c.settings)
		id := s.Token().Create(fmt.Sprintf("/api/admin/nodes/%d/endpoints", nodeID), body)
		d := daemonOf(t, s, node.Endpoint{ID: id, NodeID: nodeID})
		config := d.v2node().Is(http.StatusOK)
		require.JSONEq(t, c.want, config.JSON(c.paths).Raw, body)
		require.JSONEq(t, fmt.Sprintf(`[%q,"0.0.0.0",%d,{"push_interval":15,"pull_interval":15}]`, c.protocol, i+1),
			config.JSON("[protocol,listen_ip,server_port,base_config]").Raw)
		require.JSONEq(t,
			d.Get(d.path("config")).JSON(`[network_settings,tls_settings.private_key,server_key,obfs-password]`).Raw,
			config.JSON(`[network_settings,tls_settings.private_key,server_key,obfs_password]`).Raw)

		change := `{"public_host":"relay.example.com","settings":{"fingerprint":"firefox"}}`
		s.Token().JSON(http.MethodPatch, fmt.Sprint("/api/admin/endpoints/", id), change).Is(http.StatusOK)
		d.Client = d.With("If-None-Match", config.Header.Get("ETag"))
		d.v2node().Is(http.StatusNotModified)
	}
}

func TestV2nodeIsNeverAskedToRestart(t *testing.T) {
	s := handlertest.New(t)
	user := s.AddUser(t, "otter")
	_, endpoints := s.AddNode(t, "Tokyo", node.Hysteria2)
	s.Tick(t, user, endpoints...)
	d := daemonOf(t, s, endpoints[0])
	forV2bX, forV2node := d.Get(d.path("config")).Body, d.v2node().Body
	d.post("push", `{"%d":[1,1]}`, user.ID).Is(http.StatusOK)
	s.Tick(t, user)
	require.NotEqual(t, forV2bX, d.Get(d.path("config")).Body)
	require.Equal(t, forV2node, d.v2node().Body)
}
