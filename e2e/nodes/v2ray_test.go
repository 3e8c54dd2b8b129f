//go:build clients

package nodes

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/forwarder/forwardertest"
	"github.com/stile-console/stile/models/profile/profiletest"
)

// runV2ray runs the real program until stop is called or the test ends, and waits for its ports.
func runV2ray(t *testing.T, config string, ports ...int) (stop func()) {
	require.True(t, json.Valid([]byte(config)), config)
	path := filepath.Join(t.TempDir(), "config.json")
	require.NoError(t, os.WriteFile(path, []byte(config), 0o600))
	process := harness.Spawn(t, exec.Command("v2ray", "-config", path))
	for _, port := range ports {
		harness.Eventually(t, "v2ray listens", func() bool { return forwardertest.Listens(port) })
	}
	return process.Kill
}

// v2rayNode stands where V2bX would: all that its v2ray knows comes from UniProxy, and v2ray's own counts go back there.
type v2rayNode struct {
	t         *testing.T
	panel     *handlertest.Client
	query     string
	statsPort int
	running   string
	stop      func()
}

func (n *v2rayNode) path(name string) string { return "/api/v1/server/UniProxy/" + name + n.query }

// poll is one turn of a daemon: it reports traffic, then takes on the present users.
func (n *v2rayNode) poll() {
	if n.stop != nil {
		n.panel.JSON(http.MethodPost, n.path("push"), n.takeCounts()).Is(http.StatusOK)
	}
	config, users := n.panel.Get(n.path("config")).Is(http.StatusOK), n.panel.Get(n.path("user")).Is(http.StatusOK).JSON("users").Array()
	require.NotEmpty(n.t, users, "a real daemon ignores an empty list, and keeps its old users")
	var clients []string
	for _, user := range users {
		clients = append(clients, fmt.Sprintf(`{"email":"%d","id":%s}`, user.Get("id").Int(), user.Get("uuid").Raw))
	}
	settings := fmt.Sprintf(`"settings":{"clients":[%s],"decryption":"none"},"streamSettings":{"network":%s,"wsSettings":%s}`,
		strings.Join(clients, ","), config.JSON("network").Raw, config.JSON("networkSettings").Raw)
	if cipher := config.JSON("cipher"); cipher.Exists() {
		require.Len(n.t, users, 1, "this v2ray serves one Shadowsocks user on a port")
		settings = fmt.Sprintf(`"settings":{"email":"%d","method":%s,"password":%s}`, users[0].Get("id").Int(), cipher.Raw, users[0].Get("uuid").Raw)
	}
	port := int(config.JSON("server_port").Int())
	wanted := fmt.Sprintf(`{"stats":{},"api":{"tag":"api","services":["StatsService"]},
		"policy":{"levels":{"0":{"statsUserUplink":true,"statsUserDownlink":true,"handshake":1}}},
		"inbounds":[{"listen":"127.0.0.1","port":%d,"protocol":%s,%s},
			{"tag":"api","listen":"127.0.0.1","port":%d,"protocol":"dokodemo-door","settings":{"address":"127.0.0.1"}}],
		"outbounds":[{"protocol":"freedom"}],"routing":{"rules":[{"type":"field","inboundTag":["api"],"outboundTag":"api"}]}}`,
		port, config.JSON("protocol").Raw, settings, n.statsPort)
	if wanted != n.running {
		if n.stop != nil {
			n.stop()
		}
		n.running, n.stop = wanted, runV2ray(n.t, wanted, port, n.statsPort)
	}
}

var v2rayCount = regexp.MustCompile(`user>>>(\d+)>>>traffic>>>(up|down)link"\s+value: *(\d+)`)

func (n *v2rayNode) takeCounts() map[string][2]int64 {
	output, err := exec.Command("v2ctl", "api", fmt.Sprint("--server=127.0.0.1:", n.statsPort), "StatsService.QueryStats", "reset: true").CombinedOutput()
	require.NoError(n.t, err, "%s", output)
	counts := map[string][2]int64{}
	for _, match := range v2rayCount.FindAllStringSubmatch(string(output), -1) {
		pair := counts[match[1]]
		pair[map[string]int{"up": 0, "down": 1}[match[2]]] = gjson.Parse(match[3]).Int()
		counts[match[1]] = pair
	}
	return counts
}

// runV2rayClient gives a local port for each entry of a subscription, which leads through that entry to the target.
func runV2rayClient(t *testing.T, servers []profiletest.Server, target string) (ports []int) {
	host, targetPort, err := net.SplitHostPort(target)
	require.NoError(t, err)
	var inbounds, outbounds, rules []string
	for i, server := range servers {
		tag := strconv.Quote(fmt.Sprint("entry", i))
		ports = append(ports, forwardertest.FreePort(t))
		inbounds = append(inbounds, fmt.Sprintf(`{"tag":%s,"listen":"127.0.0.1","port":%d,"protocol":"dokodemo-door","settings":{"address":%q,"port":%s,"network":"tcp"}}`,
			tag, ports[i], host, targetPort))
		settings := fmt.Sprintf(`"settings":{"vnext":[{"address":%q,"port":%d,"users":[{"id":%q,"encryption":"none"}]}]},"streamSettings":{"network":%q,"wsSettings":{"path":%q}}`,
			server.Host, server.Port, server.Secret, server.Network, server.Path)
		if server.Cipher != "" {
			settings = fmt.Sprintf(`"settings":{"servers":[{"address":%q,"port":%d,"method":%q,"password":%q}]}`, server.Host, server.Port, server.Cipher, server.Secret)
		}
		outbounds = append(outbounds, fmt.Sprintf(`{"tag":%s,"protocol":%q,%s}`, tag, server.Protocol, settings))
		rules = append(rules, fmt.Sprintf(`{"type":"field","inboundTag":[%s],"outboundTag":%[1]s}`, tag))
	}
	runV2ray(t, fmt.Sprintf(`{"inbounds":[%s],"outbounds":[%s],"routing":{"rules":[%s]}}`,
		strings.Join(inbounds, ","), strings.Join(outbounds, ","), strings.Join(rules, ",")), ports...)
	return ports
}
