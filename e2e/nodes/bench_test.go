//go:build clients

package nodes

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/forwarder/forwardertest"
	"github.com/stile-console/stile/internal/nodesync"
	"github.com/stile-console/stile/models/profile/profiletest"
)

const (
	rounds      = 7
	roundLength = time.Second
	connections = 4
)

// BenchmarkThroughput downloads through stile-node and through plain Xray with the same inbound, in turns.
func BenchmarkThroughput(b *testing.B) {
	for _, one := range []struct {
		name, fields string
		innerTLS     bool
	}{
		{"Reality", reality, false},
		{"RealitySpliced", reality, true},
		{"VMess", vmess, false},
		{"Trojan", trojan, false},
		{"Shadowsocks2022", shadowsocks, false},
		{"Hysteria2", hysteria, false},
	} {
		b.Run(one.name, func(b *testing.B) {
			s := newSite(b, harness.Start(b))
			user := s.addUser(s.addEndpoint(one.fields))
			// The limits are checked, and never reached.
			s.subscribe(user, `{"total_traffic_bytes":1099511627776,"devices":3}`)
			s.console.Admin(http.MethodPatch, s.path(""), `{"poll_seconds":30}`)
			s.start()
			answer := pour
			if one.innerTLS {
				answer = overTLS(b, pour)
			}
			entry := s.entries(user)[0]
			ports := runClient(b, routesTo(serve(b, targetHost, answer), entry, s.runPlainXray(entry))...)
			var ours, plain, shares []float64
			for round := range rounds {
				ours = append(ours, rateThrough(b, ports[0], one.innerTLS))
				plain = append(plain, rateThrough(b, ports[1], one.innerTLS))
				shares = append(shares, 100*ours[round]/plain[round])
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(ours)/1e6, "MB/s")
			b.ReportMetric(median(plain)/1e6, "xray-MB/s")
			b.ReportMetric(median(shares), "%-of-xray")
		})
	}
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// rateThrough gives bytes a second.
func rateThrough(b *testing.B, port int, innerTLS bool) float64 {
	var all sync.WaitGroup
	var received atomic.Int64
	var open []net.Conn
	for range connections {
		connection := forwardertest.Dial(b, "tcp", port)
		defer connection.Close()
		if innerTLS {
			connection = dialTLS(b, connection)
		}
		_, err := connection.Write([]byte{0})
		require.NoError(b, err)
		open = append(open, connection)
	}
	for _, connection := range open {
		_, err := io.CopyN(io.Discard, connection, mebibyte)
		require.NoError(b, err)
	}
	for _, connection := range open {
		require.NoError(b, connection.SetDeadline(time.Now().Add(roundLength)))
		all.Go(func() {
			for chunk := make([]byte, 256<<10); ; {
				size, err := connection.Read(chunk)
				received.Add(int64(size))
				if err != nil {
					return
				}
			}
		})
	}
	all.Wait()
	return float64(received.Load()) / roundLength.Seconds()
}

// runPlainXray serves the node's only endpoint and user once more, on another port, and gives the entry for it.
func (s *site) runPlainXray(entry profiletest.Server) profiletest.Server {
	orders, err := nodesync.Client{URL: s.console.URL, Token: s.token}.Sync(s.t.Context(), nodesync.Request{})
	require.NoError(s.t, err)
	endpoint, uuid := orders.Endpoints[0], orders.Users[0].UUID
	entry.Port = forwardertest.FreePort(s.t)
	name, network := endpoint.Protocol, endpoint.Network
	settings := fmt.Sprintf(`"decryption":"none","clients":[{"id":%q,"password":%[1]q,"flow":%q}]`, uuid, endpoint.Flow)
	switch endpoint.Protocol {
	case "shadowsocks":
		userKey, _ := json.Marshal([]byte(uuid[:16])) // Bytes always encode, as base64.
		network, settings = "tcp", fmt.Sprintf(`"method":%q,"password":%q,"clients":[{"password":%s}]`, endpoint.Cipher, endpoint.ServerKey, userKey)
	case "hysteria2":
		name, network, settings = "hysteria", "hysteria", `"version":2,"clients":[{"auth":`+strconv.Quote(uuid)+`}]`
	}
	files := filepath.Join(s.dataDir, "certificates", endpoint.ServerName)
	runXray(s.t, fmt.Sprintf(`{"log":{"access":"none"},"outbounds":[{"protocol":"freedom"}],
		"inbounds":[{"listen":"127.0.0.1","port":%d,"protocol":%q,"settings":{%s},"streamSettings":{
			"network":%q,"security":%q,"wsSettings":{"path":%q},"hysteriaSettings":{"version":2},
			"tlsSettings":{"alpn":%s,"certificates":[{"certificateFile":%q,"keyFile":%q}]},
			"realitySettings":{"target":%q,"serverNames":[%q],"privateKey":%q,"shortIds":[%q]}}}]}`,
		entry.Port, name, settings, network, endpoint.Security, endpoint.Path, alpnOf(entry), files+".crt", files+".key",
		endpoint.RealityTarget, endpoint.ServerName, endpoint.PrivateKey, endpoint.ShortID))
	return entry
}
