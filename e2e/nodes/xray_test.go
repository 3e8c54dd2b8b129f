//go:build clients

package nodes

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/forwarder/forwardertest"
	"github.com/stile-console/stile/models/profile/profiletest"
)

// route leads through one entry of a subscription to one target.
type route struct {
	entry profiletest.Server
	to    target
	// from is the client's own address, if it matters.
	from string
	mux  bool
}

func routesTo(to target, entries ...profiletest.Server) (routes []route) {
	for _, entry := range entries {
		routes = append(routes, route{entry: entry, to: to})
	}
	return routes
}

func runXray(t testing.TB, config string) *harness.Process {
	require.True(t, json.Valid([]byte(config)), config)
	binary, err := xrayBinary()
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "config.json")
	require.NoError(t, os.WriteFile(path, []byte(config), 0o600))
	process := harness.Spawn(t, exec.Command(binary, "run", "-c", path))
	process.Await(`Xray \S+ started`)
	return process
}

// runClient runs Xray with a local port for each route, which takes TCP and UDP.
func runClient(t testing.TB, routes ...route) (ports []int) {
	var inbounds, outbounds, rules []string
	for i, one := range routes {
		ports = append(ports, forwardertest.FreePort(t))
		inbounds = append(inbounds, fmt.Sprintf(`{"tag":"%d","listen":"127.0.0.1","port":%d,"protocol":"dokodemo-door",
			"settings":{"address":%q,"port":%d,"network":"tcp,udp"}}`, i, ports[i], one.to.host, one.to.port))
		outbounds = append(outbounds, fmt.Sprintf(`{"tag":"%d","sendThrough":%q,"mux":{"enabled":%t},%s,"streamSettings":%s}`,
			i, cmp.Or(one.from, "127.0.0.1"), one.mux, xrayProtocol(one.entry), xrayStream(one.entry)))
		rules = append(rules, fmt.Sprintf(`{"inboundTag":["%d"],"outboundTag":"%[1]d"}`, i))
	}
	runXray(t, fmt.Sprintf(`{"log":{"access":"none"},"inbounds":[%s],"outbounds":[%s],"routing":{"rules":[%s]}}`,
		strings.Join(inbounds, ","), strings.Join(outbounds, ","), strings.Join(rules, ",")))
	return ports
}

func xrayProtocol(entry profiletest.Server) string {
	name, credential := entry.Protocol, fmt.Sprintf(`"method":%q,"password":%q`, entry.Cipher, entry.Secret)
	switch entry.Protocol {
	case "vless", "vmess":
		credential = fmt.Sprintf(`"id":%q,"flow":%q,"encryption":"none","security":"auto"`, entry.Secret, entry.Flow)
	case "hysteria2":
		name, credential = "hysteria", `"version":2`
	}
	return fmt.Sprintf(`"protocol":%q,"settings":{"address":%q,"port":%d,%s}`, name, entry.Host, entry.Port, credential)
}

// xrayStream trusts a certificate only by the pin in the link.
func xrayStream(entry profiletest.Server) string {
	security := `"security":"none"`
	if entry.PublicKey != "" {
		security = fmt.Sprintf(`"security":"reality","realitySettings":{"serverName":%q,"fingerprint":%q,"publicKey":%q,"shortId":%q}`,
			entry.ServerName, entry.Fingerprint, entry.PublicKey, entry.ShortID)
	} else if entry.ServerName != "" {
		security = fmt.Sprintf(`"security":"tls","tlsSettings":{"serverName":%q,"fingerprint":%q,"pinnedPeerCertSha256":%q,"alpn":%s}`,
			entry.ServerName, entry.Fingerprint, entry.CertificateSHA256, alpnOf(entry))
	}
	if entry.Protocol != "hysteria2" {
		return fmt.Sprintf(`{%s,"network":%q,"wsSettings":{"path":%[3]q},"grpcSettings":{"serviceName":%[3]q},
			"xhttpSettings":{"path":%[3]q,"mode":%q}}`, security, cmp.Or(entry.Network, "tcp"), entry.Path, entry.Mode)
	}
	masks := ""
	if entry.Obfs != "" {
		masks = `{"type":"salamander","settings":{"password":` + strconv.Quote(entry.Obfs) + `}}`
	}
	return fmt.Sprintf(`{%s,"network":"hysteria","hysteriaSettings":{"version":2,"auth":%q},"finalmask":{"udp":[%s]}}`,
		security, entry.Secret, masks)
}

func alpnOf(entry profiletest.Server) string {
	if entry.Protocol == "hysteria2" {
		return `["h3"]`
	}
	return "[]"
}
