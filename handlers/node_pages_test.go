package handlers_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"go.yaml.in/yaml/v3"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/models/access"
)

func TestRootSetsUpANodeAndGetsItsDaemonsFiles(t *testing.T) {
	s := handlertest.New(t)
	root := s.Root().HX()
	require.Equal(t, "host", root.Post("/admin/nodes", "name", "Tokyo", "host", "https://tokyo.example.com").FaultField())
	page := root.Post("/admin/nodes", "name", "Tokyo", "host", " Tokyo.Example.com ").Done()
	require.Equal(t, "settings.short_id", root.Post(page+"/endpoints", "protocol", "vless", "port", "443", "short_id", "xyz").FaultField())
	root.Post(page+"/endpoints", "protocol", "vless", "port", "443").Done()
	require.Equal(t, "port", root.Post(page+"/endpoints", "protocol", "trojan", "port", "443").Is(http.StatusConflict).FaultField())
	root.Post(page+"/endpoints", "protocol", "hysteria2", "port", "443", "obfs", "salamander").Done()

	endpoint := root.Get(page).Find("tbody a").AttrOr("href", "")
	root.Post(endpoint, "version", "1", "port", "8443", "security", "tls", "network", "ws", "path", "ray").Done()
	root.Post(endpoint, "version", "1", "port", "1").Is(http.StatusConflict)
	root.Post(endpoint+"/pause", "paused", "true").Done()
	require.Contains(t, root.Get(page).Text(".data-table td"), "VLESS 8443 Paused 0 Never TLS · WebSocket")
	require.Equal(t, "/ray", root.Get(endpoint).Find("[name=path]").AttrOr("value", ""))

	old := s.Token().Get("/api" + page).JSON("token").String()
	root.Post(page + "/rotate-token").Done()
	files := root.Get(page + "/daemon")
	require.NotContains(t, files.Body, old)
	v2bx := files.Find("[data-daemon=V2bX] pre").First().Text()
	require.JSONEq(t, `[["xray","sing"],["vless","hysteria2"],["file","file"]]`, gjson.Get(v2bx, "[Cores.#.Type,Nodes.#.NodeType,Nodes.#.CertConfig.CertMode]").Raw)
	for _, one := range gjson.Get(v2bx, "Nodes").Array() {
		s.Anonymous().Get(fmt.Sprintf("%s/api/v1/server/UniProxy/config?node_id=%s&token=%s", one.Get("ApiHost"), one.Get("NodeID"), one.Get("ApiKey"))).Is(http.StatusOK)
	}
	var xrayr struct {
		Log   map[string]string `yaml:"Log"`
		Nodes []map[string]any  `yaml:"Nodes"`
	}
	require.NoError(t, yaml.Unmarshal([]byte(files.Find("[data-daemon=XrayR] pre").First().Text()), &xrayr))
	require.NotEmpty(t, xrayr.Log)
	require.Len(t, xrayr.Nodes, 1, "XrayR has no Hysteria2")
	require.Contains(t, xrayr.Nodes[0]["ControllerConfig"], "REALITYConfigs")
	require.Subset(t, xrayr.Nodes[0]["ApiConfig"], map[string]any{"NodeType": "V2ray", "EnableVless": true})

	other := root.Post("/admin/nodes", "name", "Osaka", "host", "192.0.2.1").Done()
	root.Post(other + endpoint[len(page):] + "/delete").Is(http.StatusNotFound)
	root.Post(endpoint + "/delete").Done()
	root.Post(other, "name", "Kyoto", "reset_day", "0", "poll_seconds", "60").Done()
	root.Post(other+"/pause", "paused", "true").Done()
	root.Post(page + "/delete").Done()
	require.Equal(t, "Kyoto Paused 0 Never 192.0.2.1", root.Get("/admin/nodes").Text("tbody td"))
}

func TestAUserMakesRulesOnTheirAgent(t *testing.T) {
	s := handlertest.New(t)
	root, user := s.Root().HX(), s.NewUser("otter").HX()
	page := root.Post("/admin/agents", "name", "Relay", "host", "192.0.2.1", "port_min", "2000", "port_max", "2001").Done()
	agent := s.Token().Get("/api" + page)
	require.Equal(t, "stile agent --url http://example.com --token "+agent.JSON("token").String(), root.Get(page).Find("[data-copy]").AttrOr("data-copy", ""))
	add := func(host string) *handlertest.Reply {
		return user.Post("/forwarding", "agent_id", agent.JSON("id").Raw, "name", "<i>ssh</i>", "target_host", host, "target_port", "22")
	}
	require.Contains(t, user.Get("/forwarding").Text("main"), "You have no forward agent yet.")
	require.Equal(t, "agent_id", add("203.0.113.9").FaultField())

	s.Grant(t, access.OfUser(user.User.ID), access.OnAgent(agent.JSON("id").Int()))
	require.Contains(t, add("192.168.1.1").Text(".fault"), "STILE_FORWARD_ALLOW_PRIVATE")
	add("203.0.113.9").Done()
	add("2001:db8::9").Done()
	require.Contains(t, add("203.0.113.9").Is(http.StatusConflict).Text(".fault"), "no free port")
	require.Equal(t, "Silent Silent", user.Get("/forwarding").Text("tbody .pill"))
	orders := s.Bearer(agent.JSON("token").String()).JSON(http.MethodPost, "/api/agent/sync", `{"run":"a","number":1}`)
	require.JSONEq(t, `["203.0.113.9:22","[2001:db8::9]:22"]`, orders.JSON("rules.#.target").Raw)

	root.Post(page, "port_max", "2000").Done()
	require.Equal(t, "Forwarding Closed", user.Get("/forwarding").Text("tbody .pill"))
	require.JSONEq(t, `["out_of_range","open"]`, s.Token().Get("/api"+page+"/rules").JSON("items.#.state").Raw)
	root.Post(root.Get(page).Find("tbody form").AttrOr("action", "")).Done()
	require.Equal(t, "<i>ssh</i>", user.Get("/forwarding").Text("td:first-child span"))
	user.Post(user.Get("/forwarding").Find("tbody form").AttrOr("action", "")).Done()
	require.Zero(t, root.Get(page).Find("tbody tr").Length())

	require.NotEqual(t, agent.JSON("token").String(), s.Token().JSON(http.MethodPost, "/api"+page+"/rotate-token", nil).JSON("token").String())
	s.Bearer(agent.JSON("token").String()).JSON(http.MethodPost, "/api/agent/sync", `{"run":"a","number":2}`).Is(http.StatusUnauthorized)
	require.Contains(t, root.Get(page+"/settings").Text("main"), "It affects otter.")
	root.Post(page + "/delete").Done()
	require.Equal(t, "[]", s.Token().Get("/api/admin/entitlements").JSON("items").Raw)
}
