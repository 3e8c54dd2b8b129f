package handlers_test

import (
	"crypto/tls"
	"fmt"
	"net/http"
	"net/netip"
	"os/exec"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"go.yaml.in/yaml/v3"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/models/modeltest"
)

// daemonTab gives the Daemon tab of a node with a self-signed Trojan, a Hysteria2 and an XHTTP endpoint.
func daemonTab(t *testing.T) (*handlertest.Server, *handlertest.Reply) {
	s := handlertest.New(t)
	root := s.Root().HX()
	page := root.Post("/admin/nodes", "name", "Tokyo", "host", "tokyo.example.com").Done()
	root.Post(page+"/endpoints", "protocol", "trojan", "port", "443", "allow_insecure", "true").Done()
	root.Post(page+"/endpoints", "protocol", "hysteria2", "port", "443").Done()
	root.Post(page+"/endpoints", "protocol", "vless", "port", "8443", "network", "xhttp").Done()
	return s, s.Root().Get(page + "/daemon")
}

// snippetsOf gives a daemon's snippets by their titles.
func snippetsOf(tab *handlertest.Reply, daemon string) map[string]string {
	snippets := map[string]string{}
	tab.Find("[data-daemon=" + daemon + "] figure").Each(func(_ int, figure *goquery.Selection) {
		title := figure.Find("figcaption").Contents().First().Text()
		snippets[strings.TrimSpace(title)] = figure.Find("pre").Text()
	})
	return snippets
}

func requireOnlyPrivate(t *testing.T, ranges gjson.Result) {
	var blocked outbound.Networks
	for _, one := range ranges.Array() {
		blocked = append(blocked, netip.MustParsePrefix(one.String()))
	}
	for address, want := range map[string]bool{
		"127.0.0.1": true, "0.0.0.0": true, "10.1.2.3": true, "172.31.0.1": true, "192.168.1.1": true,
		"169.254.1.1": true, "100.100.1.1": true, "::1": true, "::": true, "fd00::1": true, "fe80::1": true,
		"203.0.113.7": false, "172.32.0.1": false, "2001:db8::1": false,
	} {
		require.Equal(t, want, blocked.Contains(netip.MustParseAddr(address)), address)
	}
}

func requireXrayBlocksPrivate(t *testing.T, route, outbounds string) {
	require.Equal(t, "IPOnDemand", gjson.Get(route, "domainStrategy").String())
	requireOnlyPrivate(t, gjson.Get(route, "rules.0.ip"))
	target := fmt.Sprintf(`#(tag==%s).protocol`, gjson.Get(route, "rules.0.outboundTag").Raw)
	require.Equal(t, "blackhole", gjson.Get(outbounds, target).String())
}

func TestTheV2nodeFileReachesEveryEndpoint(t *testing.T) {
	s, tab := daemonTab(t)
	var protocols []string
	for _, one := range gjson.Get(snippetsOf(tab, "v2node")["/etc/v2node/config.json"], "Nodes").Array() {
		url := fmt.Sprintf("%s/api/v2/server/config?node_id=%s&token=%s",
			one.Get("ApiHost"), one.Get("NodeID"), one.Get("ApiKey"))
		protocols = append(protocols, s.Anonymous().Get(url).Is(http.StatusOK).JSON("protocol").String())
	}
	require.Equal(t, []string{"vless", "trojan", "hysteria2"}, protocols)
}

func TestTheV2bXFilesGuardBothCores(t *testing.T) {
	_, tab := daemonTab(t)
	files := snippetsOf(tab, "V2bX")
	config := gjson.Parse(files["/etc/V2bX/config.json"])
	require.JSONEq(t, `["none","self","file"]`, config.Get("Nodes.#.CertConfig.CertMode").Raw)

	xray := config.Get(`Cores.#(Type=="xray")`)
	require.JSONEq(t, `["none",300]`, xray.Get("[Log.AccessPath,XrayConnectionConfig.connIdle]").Raw)
	requireXrayBlocksPrivate(t,
		files[xray.Get("RouteConfigPath").String()], files[xray.Get("OutboundConfigPath").String()])

	sing := config.Get(`Cores.#(Type=="sing")`)
	require.Equal(t, "fatal", sing.Get("Log.Level").String())
	rules := gjson.Get(files[sing.Get("OriginalPath").String()], "route.rules")
	require.JSONEq(t, `["resolve","reject"]`, rules.Get("#.action").Raw)
	requireOnlyPrivate(t, rules.Get("1.ip_cidr"))
}

func TestTheXrayRFilesGuardItAndMakeItsCertificate(t *testing.T) {
	_, tab := daemonTab(t)
	require.Contains(t, tab.Text("[data-daemon=XrayR] .notice"), "VLESS :8443, Hysteria2 :443.")
	files := snippetsOf(tab, "XrayR")
	var config struct {
		Log        map[string]string `yaml:"Log"`
		Route      string            `yaml:"RouteConfigPath"`
		Outbounds  string            `yaml:"OutboundConfigPath"`
		Connection map[string]int    `yaml:"ConnectionConfig"`
		Nodes      []struct {
			Controller struct {
				Cert map[string]string `yaml:"CertConfig"`
			} `yaml:"ControllerConfig"`
		} `yaml:"Nodes"`
	}
	require.NoError(t, yaml.Unmarshal([]byte(files["/etc/XrayR/config.yml"]), &config))
	require.Equal(t, "none", config.Log["AccessPath"])
	require.Equal(t, 300, config.Connection["ConnIdle"])
	requireXrayBlocksPrivate(t, files[config.Route], files[config.Outbounds])
	require.Len(t, config.Nodes, 1)
	cert := config.Nodes[0].Controller.Cert
	require.Equal(t, "file", cert["CertMode"], "XrayR has no mode self")

	here := strings.NewReplacer("/etc/XrayR", t.TempDir()).Replace
	makeCertificate := func() []byte {
		command := here(files["Run this first, to make the self-signed certificate"])
		output, err := exec.CommandContext(t.Context(), "sh", "-c", command).CombinedOutput()
		require.NoError(t, err, "%s", output)
		return modeltest.Must(tls.LoadX509KeyPair(here(cert["CertFile"]), here(cert["KeyFile"]))).Certificate[0]
	}
	first := makeCertificate()
	require.Equal(t, first, makeCertificate(), "a second run would break the pin")
}
