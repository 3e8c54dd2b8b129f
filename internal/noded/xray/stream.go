package xray

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"strconv"

	"github.com/xtls/xray-core/infra/conf"
	_ "github.com/xtls/xray-core/transport/internet/udp" // Shadowsocks listens with it.

	"github.com/stile-console/stile/internal/nodesync"
)

const keepAliveSeconds = 45

// streamOf describes what lies under an endpoint's protocol: its transport, and TLS or Reality.
func streamOf(endpoint nodesync.Endpoint, keys KeyPair) *conf.StreamConfig {
	stream := &conf.StreamConfig{
		Network:        new(conf.TransportProtocol(cmp.Or(endpoint.Network, "tcp"))),
		Security:       endpoint.Security,
		SocketSettings: &conf.SocketConfig{TCPKeepAliveIdle: keepAliveSeconds, TCPKeepAliveInterval: keepAliveSeconds},
	}
	if !endpoint.BehindFront {
		// xray-core believes any client's X-Forwarded-For, unless it is told to wait for a header. Nobody knows this one.
		stream.SocketSettings.TrustedXForwardedFor = []string{rand.Text()}
	}
	setSecurity(stream, endpoint, keys)
	switch endpoint.Network {
	case "ws":
		stream.WSSettings = &conf.WebSocketConfig{Path: endpoint.Path}
	case "xhttp":
		stream.XHTTPSettings = &conf.SplitHTTPConfig{Path: endpoint.Path}
	case "grpc":
		stream.GRPCSettings = &conf.GRPCConfig{ServiceName: endpoint.ServiceName}
	}
	if endpoint.Protocol == "hysteria2" {
		setHysteria(stream, endpoint)
	}
	return stream
}

func setSecurity(stream *conf.StreamConfig, endpoint nodesync.Endpoint, keys KeyPair) {
	certificate := &conf.TLSCertConfig{CertStr: []string{keys.Certificate}, KeyStr: []string{keys.Key}}
	// Only the one that Security names is read.
	stream.TLSSettings = &conf.TLSConfig{Certs: []*conf.TLSCertConfig{certificate}}
	stream.REALITYSettings = &conf.REALITYConfig{
		Target:      jsonText(endpoint.RealityTarget),
		ServerNames: []string{endpoint.ServerName},
		PrivateKey:  endpoint.PrivateKey,
		ShortIds:    []string{endpoint.ShortID},
	}
}

func setHysteria(stream *conf.StreamConfig, endpoint nodesync.Endpoint) {
	stream.Network = new(conf.TransportProtocol("hysteria"))
	stream.HysteriaSettings = &conf.HysteriaConfig{Version: 2}
	stream.TLSSettings.ALPN = &conf.StringList{"h3"}
	bandwidth := &conf.QuicParamsConfig{BrutalUp: bitsOf(endpoint.UpMbps), BrutalDown: bitsOf(endpoint.DownMbps)}
	stream.FinalMask = &conf.FinalMask{QuicParams: bandwidth}
	if endpoint.ObfsPassword != "" {
		settings := json.RawMessage(`{"password":` + string(jsonText(endpoint.ObfsPassword)) + `}`)
		stream.FinalMask.Udp = []conf.Mask{{Type: "salamander", Settings: &settings}}
	}
}

// bitsOf spells a speed out, since xray-core's megabit is binary.
func bitsOf(mbps int) conf.Bandwidth { return conf.Bandwidth(strconv.Itoa(mbps * 1_000_000)) }

func jsonText(text string) json.RawMessage {
	encoded, _ := json.Marshal(text) // A string always encodes.
	return encoded
}
